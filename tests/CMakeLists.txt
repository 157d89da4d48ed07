find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

# Makes the test program test_<name> from tests/unit/<name>; further arguments are what it links.
function(trimpot_unit_tests name)
  file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/unit/${name}/*.cpp)
  add_executable(test_${name} ${sources})
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_compile_options(test_${name} PRIVATE -O0)  # Tests take far longer to optimise than to run.
  target_link_libraries(test_${name} PRIVATE GTest::gtest_main rapidcheck ${ARGN})
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT RC_PARAMS=seed=1 TIMEOUT 300)
endfunction()

trimpot_unit_tests(model trimpot_model)
trimpot_unit_tests(io trimpot_host)
target_compile_definitions(test_io PRIVATE TEST_DATA="${PROJECT_SOURCE_DIR}/tests/data")

add_subdirectory(probes)
if(NOT TRIMPOT_SANITIZE AND NOT CMAKE_CROSSCOMPILING)
  add_subdirectory(juce)
endif()

trimpot_unit_tests(timeline trimpot_host)
target_compile_definitions(test_timeline PRIVATE PROBES="${PROJECT_BINARY_DIR}/probes")

if(TRIMPOT_KIT)
  trimpot_unit_tests(kit trimpot_kit trimpot_sdk dep::cairo dep::xcb ${CMAKE_DL_LIBS})
  target_compile_definitions(test_kit PRIVATE PLUGINS="${PROJECT_BINARY_DIR}/plugins" PROCESSOR="${CMAKE_SYSTEM_PROCESSOR}")
  add_dependencies(test_kit examples)
  trimpot_add_plugin(Bands kit/bands.cpp OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  trimpot_add_plugin(Delay kit/delay.cpp NO_EDITOR OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  trimpot_add_plugin(Pair live/pair.cpp OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
endif()

if(TRIMPOT_LIVE)
  add_subdirectory(fuzz)
  trimpot_unit_tests(surface trimpot_surface)
  trimpot_unit_tests(live trimpot_live)
  target_sources(test_live PRIVATE unit/timeline/allocations.cpp)
  target_compile_definitions(test_live PRIVATE PROBES="${PROJECT_BINARY_DIR}/probes")
endif()
