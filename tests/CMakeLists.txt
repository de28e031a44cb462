famid_library(cmocka cmocka libcmocka-dev)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(famid_test_support STATIC ${support})
target_link_libraries(famid_test_support PUBLIC famid_api PkgConfig::cmocka PkgConfig::archive)
target_compile_definitions(famid_test_support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}" BUILD_DIR="${PROJECT_BINARY_DIR}")

# Each tests/<subject>/test_<name>.c is one cmocka program, called <subject>_<name>.
file(GLOB programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.c)
foreach(source ${programs})
    string(REGEX REPLACE "/test_(.*)\\.c" "_\\1" name ${source})
    add_executable(${name} ${source})
    target_link_libraries(${name} famid_test_support)
    add_test(NAME ${name} COMMAND ${name})
endforeach()
add_subdirectory(programs)
add_subdirectory(habits)
add_subdirectory(disk)
add_dependencies(demo_game demo_rom)
add_dependencies(sound_recordings demo_rom)

add_subdirectory(bench)

if(FAMID_SANITIZE MATCHES fuzzer)
    add_subdirectory(fuzz)
endif()
