# A folder links only folders above it; docs/architecture.md says what each is for.
trimpot_folder(model dep::fmt dep::fast_float dep::utfcpp)

add_library(trimpot_sdk INTERFACE)
target_include_directories(trimpot_sdk INTERFACE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(trimpot_sdk INTERFACE dep::vst3_sdk dep::clap_sdk dep::utfcpp)

trimpot_folder(platform trimpot_model Threads::Threads ${CMAKE_DL_LIBS})
trimpot_folder(files trimpot_model trimpot_platform dep::sndfile dep::soxr dep::json dep::pugixml)
