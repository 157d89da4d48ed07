# How every target of this project is compiled, and where it lands.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

# Designated initialisers leave fields at their defaults on purpose.
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers)
add_link_options(LINKER:--as-needed)

if(TRIMPOT_SANITIZE)
  # Plugins hand us objects from other compilers and from C, whose tables the vptr check cannot read.
  add_compile_options(-fsanitize=${TRIMPOT_SANITIZE} -fno-sanitize=vptr -fno-sanitize-recover=all -g1)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${TRIMPOT_SANITIZE})
endif()

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER
      env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1 ${CCACHE})
endif()

# Sources are compiled in units of one or more folders, as most of the time would go to reading the same headers again.
# So names that are private to a file must still differ within its unit.
option(CMAKE_UNITY_BUILD "Compile many sources as one file" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 32)

# pip builds once, while someone waits. -Og compiles as quickly as -O0, and runs much faster.
option(TRIMPOT_QUICK_BUILD "Optimise less of what no render waits for" OFF)
set(cold_level $<$<CONFIG:Release>:$<IF:$<BOOL:${TRIMPOT_QUICK_BUILD}>,-Og,-O1>>)

# Makes the static library trimpot_<name>. Each of UNITS names folders of src/, with spaces between them.
function(trimpot_library name)
  cmake_parse_arguments(PARSE_ARGV 1 library "" "TYPE" "UNITS;LINKS")
  if(NOT library_TYPE)
    set(library_TYPE STATIC)
  endif()
  add_library(trimpot_${name} ${library_TYPE})
  set_target_properties(trimpot_${name} PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(unit ${library_UNITS})
    string(REGEX MATCH "^[a-z]+" group ${unit})
    separate_arguments(folders UNIX_COMMAND ${unit})
    foreach(folder ${folders})
      file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/${folder}/*.cpp)
      set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
      target_sources(trimpot_${name} PRIVATE ${sources})
    endforeach()
  endforeach()
  target_include_directories(trimpot_${name} PUBLIC ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(trimpot_${name} PUBLIC ${library_LINKS})
endfunction()
