famid_library(cjson libcjson libcjson-dev)
famid_library(png libpng libpng-dev)
famid_library(sqlite sqlite3 libsqlite3-dev)
famid_library(zstd libzstd libzstd-dev)
famid_library(utf8proc libutf8proc libutf8proc-dev)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(famid_api STATIC ${sources})
target_compile_definitions(famid_api PUBLIC _GNU_SOURCE FAMID_VERSION="${PROJECT_VERSION}")
target_link_libraries(famid_api PUBLIC famid_core PkgConfig::cjson PkgConfig::png PkgConfig::sqlite PkgConfig::zstd
    PkgConfig::utf8proc Threads::Threads)

file(GLOB parts CONFIGURE_DEPENDS */openapi*.json)
famid_embed(famid_api OPENAPI_PARTS ${CMAKE_CURRENT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/openapi/head.json ${parts})

file(GLOB scripts CONFIGURE_DEPENDS movies/scripts/*.lua)
famid_embed(famid_api RAM_DUMP_SCRIPTS ${CMAKE_CURRENT_SOURCE_DIR}/movies/scripts ${scripts})
