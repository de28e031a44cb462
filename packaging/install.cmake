# Installs the files that depend on the prefix or on the built program. CMakeLists.txt sets the variables.
cmake_policy(VERSION 3.21)
set(here ${CMAKE_CURRENT_LIST_DIR})
set(readable FILE_PERMISSIONS OWNER_READ OWNER_WRITE GROUP_READ WORLD_READ)
foreach(folder bin man share)
    cmake_path(ABSOLUTE_PATH ${folder} BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}/")
endforeach()

if(bin STREQUAL "/usr/bin" AND NOT EXISTS "$ENV{DESTDIR}/etc/default/famid")
    file(INSTALL ${here}/systemd/default DESTINATION /etc/default RENAME famid ${readable})
endif()

# An install by root must leave nothing in the build folder that its owner cannot replace.
file(REMOVE ${drafts}/famid.service ${drafts}/famid.1.gz)

configure_file(${here}/systemd/famid.service.in ${drafts}/famid.service @ONLY)
file(INSTALL ${drafts}/famid.service DESTINATION ${CMAKE_INSTALL_PREFIX}/lib/systemd/system ${readable})

# Where Debian's zsh looks.
if(bin STREQUAL "/usr/bin")
    set(functions vendor-completions)
else()
    set(functions site-functions)
endif()
file(INSTALL ${here}/completion/famid.zsh DESTINATION ${share}/zsh/${functions} RENAME _famid ${readable})

if(NOT cross_compiling)
    execute_process(COMMAND ${here}/manual-page ${program} COMMAND gzip -9n
        OUTPUT_FILE ${drafts}/famid.1.gz COMMAND_ERROR_IS_FATAL ANY)
    file(INSTALL ${drafts}/famid.1.gz DESTINATION ${man}/man1 ${readable})
endif()
