# The yardsticks that the benchmarks run beside trimpot.
add_executable(bare_loop bare_loop.cpp)
set_target_properties(bare_loop PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
target_link_libraries(bare_loop PRIVATE trimpot_sdk dep::sndfile ${CMAKE_DL_LIBS})
