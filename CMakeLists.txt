cmake_minimum_required(VERSION 3.21)
project(famid VERSION 0.1.0 LANGUAGES C DESCRIPTION "A headless NES emulator server")

option(FAMID_TESTS "Build the tests and benchmarks" ON)
option(FAMID_WERROR "Treat compiler warnings as errors" OFF)
set(FAMID_SANITIZE "" CACHE STRING "Sanitizers to build with, as -fsanitize takes them")

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_C_STANDARD 17)
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_C_FLAGS_SANITIZE "-O1 -g1 -fno-omit-frame-pointer")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes $<$<BOOL:${FAMID_WERROR}>:-Werror>)
include_directories(${PROJECT_SOURCE_DIR})
if(FAMID_SANITIZE)
    add_compile_options(-fsanitize=${FAMID_SANITIZE} -fno-sanitize-recover=all)
    add_link_options(-fsanitize=${FAMID_SANITIZE})
endif()

find_package(PkgConfig REQUIRED)

# Makes PkgConfig::<name>, or stops and names the Debian package to install.
function(famid_library name module package)
    pkg_check_modules(${name} QUIET IMPORTED_TARGET GLOBAL ${module})
    if(NOT ${name}_FOUND)
        message(FATAL_ERROR "famid needs ${module}. On Debian: apt-get install ${package}")
    endif()
endfunction()

add_subdirectory(core)
add_subdirectory(tests/demo)
if(FAMID_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
