# trimpot_add_plugin(<name> <source>... [NO_EDITOR] [OUTPUT_DIRECTORY <folder>])
#
# Builds <name>.vst3 and <name>.clap from sources that hold one TRIMPOT_PLUGIN, by default in `plugins` under the build
# folder. The sources are compiled once, as the target <name>, which takes compile options and libraries as usual. The
# modules are the targets <name>_vst3 and <name>_clap. With NO_EDITOR the plugin has no window, and links no library for one.
function(trimpot_add_plugin name)
  cmake_parse_arguments(PARSE_ARGV 1 plugin NO_EDITOR OUTPUT_DIRECTORY "")
  if(NOT plugin_OUTPUT_DIRECTORY)
    set(plugin_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/plugins)
  endif()
  if(NOT TARGET trimpot::kit)
    message(FATAL_ERROR "This trimpot was built without the plugin kit. Build it again with -DTRIMPOT_KIT=ON.")
  endif()
  find_library(UTF8PROC_LIBRARY NAMES libutf8proc.a utf8proc)
  if(NOT UTF8PROC_LIBRARY)
    message(FATAL_ERROR "${name} needs utf8proc. On Debian or Ubuntu:\n  sudo apt-get install libutf8proc-dev\n")
  endif()
  if(WIN32)
    set(vst3_binaries x86_64-win)
    set(vst3_suffix .vst3)
  elseif(CMAKE_SYSTEM_NAME STREQUAL Linux)
    set(vst3_binaries ${CMAKE_SYSTEM_PROCESSOR}-linux)
    set(vst3_suffix .so)
  else()
    message(FATAL_ERROR "The kit builds plugins for Linux and Windows, and has no code for ${CMAKE_SYSTEM_NAME}.")
  endif()
  if(plugin_NO_EDITOR)
    set(editor_links "")
  elseif(WIN32)
    set(editor_links gdiplus)
  else()
    find_library(CAIRO_LIBRARY cairo)
    find_library(XCB_LIBRARY xcb)
    if(NOT CAIRO_LIBRARY OR NOT XCB_LIBRARY)
      message(FATAL_ERROR "The editor of ${name} needs cairo and xcb. On Debian or Ubuntu:\n"
                          "  sudo apt-get install libcairo2-dev libxcb1-dev\n"
                          "Or give trimpot_add_plugin NO_EDITOR.")
    endif()
    set(editor_links ${CAIRO_LIBRARY} ${XCB_LIBRARY})
  endif()

  add_library(${name} OBJECT ${plugin_UNPARSED_ARGUMENTS})
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden
                                           VISIBILITY_INLINES_HIDDEN ON)
  target_link_libraries(${name} PUBLIC trimpot::kit)
  if(plugin_NO_EDITOR)
    target_compile_definitions(${name} PRIVATE TRIMPOT_NO_EDITOR)
  endif()

  set(vst3_exports GetPluginFactory ModuleEntry ModuleExit)
  set(vst3_folder ${plugin_OUTPUT_DIRECTORY}/${name}.vst3/Contents/${vst3_binaries})
  set(clap_exports clap_entry)
  set(clap_folder ${plugin_OUTPUT_DIRECTORY})
  set(clap_suffix .clap)
  foreach(format vst3 clap)
    set(module ${name}_${format})
    add_library(${module} MODULE)
    target_link_libraries(${module} PRIVATE ${name} trimpot::kit ${UTF8PROC_LIBRARY} ${editor_links})
    # The empty generator expression keeps a multi-config generator from adding a folder inside the bundle.
    set_target_properties(${module} PROPERTIES OUTPUT_NAME ${name} PREFIX "" SUFFIX ${${format}_suffix}
                                               LIBRARY_OUTPUT_DIRECTORY "${${format}_folder}$<0:>")
    # Asking for one entry point pulls its format, and only that, out of the kit's archive.
    list(GET ${format}_exports 0 entry)
    if(WIN32)
      target_link_options(${module} PRIVATE LINKER:--undefined=${entry} -static)
      continue()
    endif()
    set(script ${CMAKE_CURRENT_BINARY_DIR}/${module}.exports)
    file(CONFIGURE OUTPUT ${script} CONTENT "{ global: ${${format}_exports}; local: *; };\n")
    target_link_options(${module} PRIVATE LINKER:--undefined=${entry} "LINKER:--version-script=${script}"
                                          LINKER:--no-undefined LINKER:--gc-sections)
  endforeach()

  # Only the plugin's code knows its descriptor. Hosts do without the file, so a module that cannot be loaded here is no error.
  if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
    message(STATUS "${name}.vst3 gets no moduleinfo.json. To write one, a cross-build needs CMAKE_CROSSCOMPILING_EMULATOR.")
    return()
  endif()
  add_custom_command(TARGET ${name}_vst3 POST_BUILD VERBATIM
                     COMMAND ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:trimpot::moduleinfo> $<TARGET_FILE:${name}_vst3>
                             || ${CMAKE_COMMAND} -E echo "warning: ${name}.vst3 has no moduleinfo.json")
endfunction()
