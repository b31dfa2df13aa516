/* Start-up for a Cortex-M4F, semihosting, and a gauge of the stack. */
        .syntax unified
        .thumb
        .equ paint, 0xa5a5a5a5

        .section .vectors, "a"
        .word stack_top, reset, fault, fault

        .text
        .global reset, semihost, spin, stack_depth

        .thumb_func
reset:  ldr r0, =0xe000ed88     /* Switch on the FPU. */
        mov r1, #0xf00000
        str r1, [r0]
        dsb
        isb
        ldr r0, =data_begin     /* Copy .data, clear .bss, and paint the rest of the RAM. */
        ldr r1, =data_image
        ldr r2, =data_end
        ldr r3, =bss_end
        ldr r5, =stack_top
1:      ldr r4, =paint
        cmp r0, r3
        it lo
        movlo r4, #0
        cmp r0, r2
        it lo
        ldrlo r4, [r1], #4
        str r4, [r0], #4
        cmp r0, r5
        blo 1b
        bl main
        ldr r1, =0x20026        /* The reason for SYS_EXIT that means success. */
        cbz r0, 2f
        .thumb_func
fault:  ldr r1, =0x20023
2:      movs r0, #0x18
        bkpt 0xab
        b .

/* int semihost(int operation, const void* arguments) */
        .thumb_func
semihost:
        bkpt 0xab
        bx lr

/* void spin(uint32_t pairs_of_instructions) */
        .thumb_func
spin:   subs r0, #1
        bne spin
        bx lr

/* The bytes of stack that have ever been written. */
        .thumb_func
stack_depth:
        ldr r1, =bss_end - 4
        ldr r2, =paint
1:      ldr r3, [r1, #4]!
        cmp r3, r2
        beq 1b
        ldr r0, =stack_top
        subs r0, r0, r1
        bx lr
