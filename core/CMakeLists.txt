famid_library(nettle nettle nettle-dev)
famid_library(zlib zlib zlib1g-dev)
famid_library(expat expat libexpat1-dev)
famid_library(archive libarchive libarchive-dev)
famid_library(lua lua5.4 liblua5.4-dev)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(famid_core STATIC ${sources})
target_link_libraries(famid_core PUBLIC PkgConfig::nettle PkgConfig::zlib PkgConfig::expat PkgConfig::archive
    PkgConfig::lua m)

set_property(SOURCE formats/movie/origin.c APPEND PROPERTY COMPILE_DEFINITIONS FAMID_VERSION="${PROJECT_VERSION}")

# Each handler keeps jumps of its own to the next, close by, which the processor predicts better than shared ones.
if(CMAKE_C_COMPILER_ID STREQUAL GNU)
    set_property(SOURCE machine/cpu/fast/interpreter.c APPEND PROPERTY COMPILE_OPTIONS
        -fno-crossjumping -fno-gcse -freorder-blocks-algorithm=simple -fno-align-jumps -fno-tree-vectorize)
endif()

# A fuzzer learns nothing from the comparisons in the per-cycle loops, and tracing them takes most of its time.
if(FAMID_SANITIZE MATCHES fuzzer)
    list(FILTER sources INCLUDE REGEX "/core/machine/(apu|cpu|picture|ppu|sound)/")
    set_property(SOURCE ${sources} APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize-coverage=trace-cmp,stack-depth)
endif()

# With a sanitizer's checks added, the interpreter's one large function would take minutes to optimise.
if(FAMID_SANITIZE)
    set_property(SOURCE machine/cpu/fast/interpreter.c APPEND PROPERTY COMPILE_OPTIONS -O0)
endif()
