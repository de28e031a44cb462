# What a wheel carries besides the Python files: the program, the libraries that it loads, and the demo game.

# A DT_RPATH, unlike a DT_RUNPATH, also serves the libraries that those libraries load.
set_target_properties(famid PROPERTIES INSTALL_RPATH "$ORIGIN/../lib")
target_link_options(famid PRIVATE LINKER:--disable-new-dtags)

install(TARGETS famid RUNTIME DESTINATION famid/bin COMPONENT wheel)
install(FILES ${PROJECT_BINARY_DIR}/demo.nes ${PROJECT_SOURCE_DIR}/examples/demo/data.json
    ${PROJECT_SOURCE_DIR}/examples/demo/scenario.json DESTINATION famid/demo COMPONENT wheel)
install(CODE "set(program \"$<TARGET_FILE:famid>\")" COMPONENT wheel)
install(SCRIPT bundle.cmake COMPONENT wheel)
