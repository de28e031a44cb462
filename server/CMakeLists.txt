famid_library(microhttpd libmicrohttpd libmicrohttpd-dev)
famid_library(gnutls gnutls libgnutls28-dev)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_executable(famid ${sources})
set_target_properties(famid PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(famid famid_api PkgConfig::microhttpd PkgConfig::gnutls)

add_dependencies(famid demo_rom)
famid_embed(famid DEMO_FILES ${PROJECT_BINARY_DIR} ${PROJECT_BINARY_DIR}/demo.nes)

file(GLOB_RECURSE pages CONFIGURE_DEPENDS dashboard/*.html dashboard/*.css dashboard/*.js dashboard/*.svg)
famid_embed(famid DASHBOARD_FILES ${CMAKE_CURRENT_SOURCE_DIR}/dashboard ${pages})
