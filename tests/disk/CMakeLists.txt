# The tests' own BIOS, and a game on a disk.
set(parts fds.inc ../../examples/demo/hardware.inc)
famid_assemble(${CMAKE_CURRENT_BINARY_DIR}/bios.rom bios.s bios.cfg PARTS ${parts} OPTIONS -I ../../examples/demo)
famid_assemble(${CMAKE_CURRENT_BINARY_DIR}/game.fds game.s game.cfg PARTS ${parts} OPTIONS -I ../../examples/demo)
add_custom_target(disk_programs ALL DEPENDS ${CMAKE_CURRENT_BINARY_DIR}/bios.rom ${CMAKE_CURRENT_BINARY_DIR}/game.fds)
add_dependencies(famid_test_support disk_programs)
