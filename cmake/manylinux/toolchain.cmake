# Compiles for Linux with glibc 2.28, with the compiler and the libraries that scripts/manylinux-tools puts in MANYLINUX.
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES MANYLINUX)
cmake_path(GET MANYLINUX FILENAME CMAKE_SYSTEM_PROCESSOR)
set(CMAKE_SYSTEM_NAME Linux)
set(triplet ${CMAKE_SYSTEM_PROCESSOR}-conda-linux-gnu)
set(CMAKE_C_COMPILER ${MANYLINUX}/toolchain/bin/${triplet}-gcc)
set(CMAKE_CXX_COMPILER ${MANYLINUX}/toolchain/bin/${triplet}-g++)
set(CMAKE_C_FLAGS_INIT -ffp-contract=off)
set(CMAKE_CXX_FLAGS_INIT -ffp-contract=off)

list(APPEND CMAKE_FIND_ROOT_PATH ${MANYLINUX}/prefix)
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)

# Those systems' own C++ library is too old for C++20. Ours is hidden, so that plugins go on using theirs.
set(CMAKE_MODULE_LINKER_FLAGS_INIT "-L${MANYLINUX}/prefix/lib -static-libstdc++ -Wl,--exclude-libs,ALL")
set(CMAKE_SHARED_LINKER_FLAGS_INIT ${CMAKE_MODULE_LINKER_FLAGS_INIT})
set(CMAKE_EXE_LINKER_FLAGS_INIT ${CMAKE_MODULE_LINKER_FLAGS_INIT})
if(EXISTS ${MANYLINUX}/prefix/lib/libsystem_cxx.so)
  string(APPEND CMAKE_EXE_LINKER_FLAGS_INIT " -Wl,--push-state,--no-as-needed,-lsystem_cxx,--pop-state")
endif()
# Before glibc 2.34 these are libraries of their own.
set(CMAKE_CXX_STANDARD_LIBRARIES "-lpthread -ldl -lrt")
