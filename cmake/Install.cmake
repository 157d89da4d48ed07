# What `cmake --install` puts in place: the command, the library, and the package that find_package(trimpot) finds.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/trimpot)

install(TARGETS trimpot_command)
install(TARGETS trimpot EXPORT trimpotTargets)
install(DIRECTORY include/trimpot TYPE INCLUDE)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md LICENSE TYPE DOC)

add_custom_command(OUTPUT trimpot.1 trimpot.bash DEPENDS trimpot_command
                   COMMAND trimpot_command manual > trimpot.1
                   COMMAND trimpot_command completion > trimpot.bash)
add_custom_target(self_descriptions ALL DEPENDS trimpot.1 trimpot.bash)
install(FILES ${PROJECT_BINARY_DIR}/trimpot.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/trimpot.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME trimpot)

if(TRIMPOT_KIT)
  install(TARGETS trimpot_kit EXPORT trimpotTargets)
  install(TARGETS trimpot_moduleinfo EXPORT trimpotTargets DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/trimpot)
endif()
install(FILES cmake/TrimpotPlugin.cmake DESTINATION ${package_dir})

install(EXPORT trimpotTargets NAMESPACE trimpot:: DESTINATION ${package_dir})
configure_package_config_file(cmake/trimpotConfig.cmake.in trimpotConfig.cmake INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(trimpotConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/trimpotConfig.cmake ${PROJECT_BINARY_DIR}/trimpotConfigVersion.cmake
        DESTINATION ${package_dir})
