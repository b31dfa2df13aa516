file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
ltlpatch_add_tests(io ${sources})

# export_header_test.cpp compiles the headers that it exports.
set(eigen "$<JOIN:$<TARGET_PROPERTY:Eigen3::Eigen,INTERFACE_INCLUDE_DIRECTORIES>,' -isystem '>")
target_compile_definitions(ltlpatch_io_test PRIVATE LTLPATCH_COMPILER="${CMAKE_CXX_COMPILER}"
                                                    LTLPATCH_EIGEN_FOLDERS="${eigen}")
