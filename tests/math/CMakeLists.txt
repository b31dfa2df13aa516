ltlpatch_add_tests(math interval_test.cpp dual_test.cpp riccati_test.cpp)

find_path(LTLPATCH_MPFR_INCLUDE_DIR mpfr.h)
find_library(LTLPATCH_MPFR_LIBRARY mpfr)
if(LTLPATCH_MPFR_INCLUDE_DIR AND LTLPATCH_MPFR_LIBRARY)
  target_sources(ltlpatch_math_test PRIVATE mpfr_test.cpp)
  target_include_directories(ltlpatch_math_test SYSTEM PRIVATE "${LTLPATCH_MPFR_INCLUDE_DIR}")
  target_link_libraries(ltlpatch_math_test PRIVATE "${LTLPATCH_MPFR_LIBRARY}")
else()
  ltlpatch_skip_test(math.mpfr "intervals against MPFR, as libmpfr-dev is not installed")
endif()

foreach(compiler IN ITEMS g++ clang++)
  ltlpatch_add_command_test(
    math.unsafe_arithmetic.${compiler} bash "${CMAKE_CURRENT_SOURCE_DIR}/unsafe_arithmetic/run.sh"
    ${compiler} "$<TARGET_PROPERTY:Eigen3::Eigen,INTERFACE_INCLUDE_DIRECTORIES>")
endforeach()
