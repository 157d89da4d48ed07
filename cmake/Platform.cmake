# What differs between operating systems: the folder of src/platform, what it links, and how a VST3 bundle is laid out.
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  set(platform linux)
  set(platform_links ${CMAKE_DL_LIBS})
  set(kit_links dep::cairo dep::xcb)
  set(live_links dep::jack dep::xcb)
  set(vst3_binaries Contents/${CMAKE_SYSTEM_PROCESSOR}-linux)
  set(vst3_ending .so)
  if(NOT CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
    # A fused multiply and add rounds once where x86-64 rounds twice, and the samples are to be the same.
    # The notes on the ABI are about code from before GCC 10.
    add_compile_options(-ffp-contract=off -Wno-psabi)
  endif()
  return()
elseif(NOT WIN32)
  message(FATAL_ERROR "trimpot runs on Linux and Windows, and has no code for ${CMAKE_SYSTEM_NAME}.")
endif()

set(platform windows)
set(platform_links synchronization ws2_32)
set(live_links ole32 winmm ksuser mfplat mfuuid wmcodecdspuuid)  # For RtAudio and RtMidi.
set(vst3_binaries Contents/x86_64-win)
set(vst3_ending .vst3)
add_compile_definitions(_WIN32_WINNT=0x0A00 WIN32_LEAN_AND_MEAN NOMINMAX _USE_MATH_DEFINES)
# A folder that is compiled as one file has more sections than a plain object file can hold.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wa,-mbig-obj>)
# No DLL of the compiler's is needed to run, and the stack is as large as on Linux.
add_link_options(-static LINKER:--stack,8388608)
