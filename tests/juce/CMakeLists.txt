# Plugins of our own on real JUCE. README.md describes them. This folder also builds alone, as the corpus does on JUCE 8.
cmake_minimum_required(VERSION 3.25)
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  project(juce_probes LANGUAGES C CXX)
endif()

find_path(JUCE_MODULES_DIR juce_core/juce_core.h HINTS /usr/share/juce/modules REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(JUCE_NEEDS REQUIRED IMPORTED_TARGET freetype2 fontconfig libpng libjpeg zlib)

# JUCE takes far longer to optimise than these plugins take to run, so every build type compiles it the same way.
set(CMAKE_CXX_FLAGS "")
set(CMAKE_CXX_FLAGS_RELEASE "")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_UNITY_BUILD OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

# The modules that the VST3 wrapper cannot do without, compiled once for all plugins.
add_library(juce_modules STATIC)
foreach(module core events data_structures graphics gui_basics gui_extra audio_basics audio_processors)
  file(GLOB sources ${JUCE_MODULES_DIR}/juce_${module}/juce_${module}*.c*)
  list(FILTER sources EXCLUDE REGEX "_(ara|lv2_libs)\\.cpp$")
  target_sources(juce_modules PRIVATE ${sources})
  target_compile_definitions(juce_modules PUBLIC JUCE_MODULE_AVAILABLE_juce_${module}=1)
endforeach()
target_include_directories(juce_modules SYSTEM PUBLIC ${JUCE_MODULES_DIR}
                           ${JUCE_MODULES_DIR}/juce_audio_processors/format_types/VST3_SDK)
target_compile_definitions(juce_modules PUBLIC
  NDEBUG JUCE_GLOBAL_MODULE_SETTINGS_INCLUDED=1 JUCE_STANDALONE_APPLICATION=0 JUCE_VST3_CAN_REPLACE_VST2=0
  JUCE_USE_CURL=0 JUCE_WEB_BROWSER=0 JUCE_USE_XRANDR=0 JUCE_USE_XINERAMA=0 JUCE_USE_XCURSOR=0 JUCE_USE_XSHM=0)
target_compile_options(juce_modules PRIVATE -w)
target_link_libraries(juce_modules PUBLIC PkgConfig::JUCE_NEEDS ${CMAKE_DL_LIBS})
# clang-tidy reads the compile commands, and JUCE's sources are not ours to lint.
set_target_properties(juce_modules PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

add_custom_target(juce_probes)

# Builds juce-probes/<name>.vst3. `code` tells the plugins' class ids apart.
function(juce_probe name source code)
  cmake_parse_arguments(PARSE_ARGV 3 probe "SYNTH;MIDI_IN;MIDI_OUT" "" "")
  add_library(${name}_processor OBJECT ${source})
  target_link_libraries(${name}_processor PUBLIC juce_modules)

  file(GLOB wrapper ${JUCE_MODULES_DIR}/juce_audio_plugin_client/juce_audio_plugin_client_VST3.cpp
                    ${JUCE_MODULES_DIR}/juce_audio_plugin_client/juce_audio_plugin_client_utils.cpp)
  add_library(${name} MODULE ${wrapper})
  target_compile_options(${name} PRIVATE -w)
  target_compile_definitions(${name} PRIVATE
    JucePlugin_Build_VST3=1 JucePlugin_Name="${name}" JucePlugin_PluginCode=${code} JucePlugin_VSTUniqueID=${code}
    JucePlugin_Manufacturer="trimpot" JucePlugin_ManufacturerCode=0x54726d70
    JucePlugin_ManufacturerWebsite="" JucePlugin_ManufacturerEmail=""
    JucePlugin_VersionString="1.0.0" JucePlugin_VersionCode=0x10000 JucePlugin_EditorRequiresKeyboardFocus=0
    JucePlugin_IsSynth=$<BOOL:${probe_SYNTH}> JucePlugin_WantsMidiInput=$<BOOL:${probe_MIDI_IN}>
    JucePlugin_ProducesMidiOutput=$<BOOL:${probe_MIDI_OUT}>)
  target_link_libraries(${name} PRIVATE ${name}_processor)
  target_link_options(${name} PRIVATE LINKER:--no-undefined)
  set_target_properties(${name} PROPERTIES PREFIX "" EXPORT_COMPILE_COMMANDS OFF LIBRARY_OUTPUT_DIRECTORY
                        ${PROJECT_BINARY_DIR}/juce-probes/${name}.vst3/Contents/${CMAKE_SYSTEM_PROCESSOR}-linux)
  add_dependencies(juce_probes ${name})
endfunction()

juce_probe(JuceEffect effect.cpp 1)
juce_probe(JuceLegacy legacy.cpp 2)
juce_probe(JuceSelector selector.cpp 6)
juce_probe(JuceSurround surround.cpp 3)
juce_probe(JuceSynth synth.cpp 4 SYNTH MIDI_IN)
juce_probe(JuceTranspose transpose.cpp 5 MIDI_IN MIDI_OUT)

# JuceEffect again, as juce-probes/JuceEffect.lv2. The library writes its own description, when JUCE's helper asks.
set(client ${JUCE_MODULES_DIR}/juce_audio_plugin_client)
file(GLOB wrapper ${client}/juce_audio_plugin_client_LV2.cpp ${client}/juce_audio_plugin_client_utils.cpp)
file(GLOB helper ${client}/LV2/juce_LV2TurtleDumpProgram.cpp ${client}/LV2/juce_LV2ManifestHelper.cpp)
file(CONFIGURE OUTPUT JuceLV2Defines.h CONTENT "#define JucePlugin_LV2URI \"urn:trimpot:JuceEffect\"\n")
add_executable(juce_lv2_helper ${helper})
target_link_libraries(juce_lv2_helper PRIVATE ${CMAKE_DL_LIBS})
add_library(JuceEffect_lv2 MODULE ${wrapper})
get_target_property(facts JuceEffect COMPILE_DEFINITIONS)
list(TRANSFORM facts REPLACE Build_VST3 Build_LV2)
target_compile_definitions(JuceEffect_lv2 PRIVATE ${facts} JucePlugin_Desc="" JucePlugin_IsMidiEffect=0)
set(sdk ${JUCE_MODULES_DIR}/juce_audio_processors/format_types/LV2_SDK)
target_include_directories(JuceEffect_lv2 SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR} ${sdk} ${sdk}/lv2)
target_link_libraries(JuceEffect_lv2 PRIVATE JuceEffect_processor)
foreach(target juce_lv2_helper JuceEffect_lv2)
  target_compile_options(${target} PRIVATE -w)
  set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endforeach()
set_target_properties(JuceEffect_lv2 PROPERTIES PREFIX "" OUTPUT_NAME JuceEffect
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/juce-probes/JuceEffect.lv2)
add_custom_command(TARGET JuceEffect_lv2 POST_BUILD
                   COMMAND ${CMAKE_COMMAND} -E env DISPLAY=none $<TARGET_FILE:juce_lv2_helper> $<TARGET_FILE:JuceEffect_lv2>)
add_dependencies(JuceEffect_lv2 juce_lv2_helper)
add_dependencies(juce_probes JuceEffect_lv2)
