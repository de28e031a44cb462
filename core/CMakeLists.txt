famid_library(nettle nettle nettle-dev)
famid_library(zlib zlib zlib1g-dev)
famid_library(expat expat libexpat1-dev)
famid_library(archive libarchive libarchive-dev)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(famid_core STATIC ${sources})
target_link_libraries(famid_core PUBLIC PkgConfig::nettle PkgConfig::zlib PkgConfig::expat PkgConfig::archive m)
