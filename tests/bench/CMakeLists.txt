# Each <name>.c is a program that a benchmark builds and runs.
file(GLOB programs CONFIGURE_DEPENDS *.c)
foreach(source ${programs})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} EXCLUDE_FROM_ALL ${source})
    target_link_libraries(${name} famid_test_support)
endforeach()

target_sources(stopwatch PRIVATE peer/libretro.c)
target_link_libraries(stopwatch ${CMAKE_DL_LIBS})
add_dependencies(stopwatch habit_roms)
