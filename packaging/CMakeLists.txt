# What `cmake --install` lays down, and the Debian package that CPack makes of it.
include(GNUInstallDirs)
set(share ${CMAKE_INSTALL_DATADIR})

install(TARGETS famid)
install(FILES ${PROJECT_BINARY_DIR}/demo.nes ${PROJECT_SOURCE_DIR}/examples/demo/data.json
    ${PROJECT_SOURCE_DIR}/examples/demo/scenario.json DESTINATION ${share}/famid/demo)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/api/movies/scripts/ DESTINATION ${share}/famid/lua)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/CONTRIBUTING.md debian/copyright TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)
install(FILES completion/famid.bash DESTINATION ${share}/bash-completion/completions RENAME famid)
install(FILES completion/famid.fish DESTINATION ${share}/fish/vendor_completions.d)
install(FILES systemd/sysusers.conf DESTINATION lib/sysusers.d RENAME famid.conf)

# The rest depends on the prefix, which `--prefix` and CPack choose only as they install.
install(CODE "
    set(program \"$<TARGET_FILE:famid>\")
    set(cross_compiling ${CMAKE_CROSSCOMPILING})
    set(bin \"${CMAKE_INSTALL_BINDIR}\")
    set(man \"${CMAKE_INSTALL_MANDIR}\")
    set(share \"${share}\")
    set(drafts \"${CMAKE_CURRENT_BINARY_DIR}\")")
install(SCRIPT install.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "famid <root@localhost>" CACHE STRING "Whoever answers for the Debian package")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "headless NES emulator server")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "One daemon hosts thousands of consoles. It takes ROMs and pad input over
HTTP, and gives back metadata, screenshots, memory and states. It is made for
training agents, verifying speedrun movies and looking after ROM collections.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION otherosfs)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "systemd-standalone-sysusers | systemd-sysusers")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "curl, ffmpeg, jq")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA conffiles postinst prerm postrm)
list(TRANSFORM CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/debian/)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_STRIP_FILES ON)
include(CPack)
