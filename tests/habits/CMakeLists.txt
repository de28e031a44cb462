# One ROM for each habit of habits.s.
foreach(habit flag adding shifting tasks polling speech samples splits road latches exram)
    string(TOUPPER ${habit} symbol)
    famid_assemble(${CMAKE_CURRENT_BINARY_DIR}/${habit}.nes habits.s habits.cfg OPTIONS -D ${symbol}=1)
    list(APPEND roms ${CMAKE_CURRENT_BINARY_DIR}/${habit}.nes)
    string(APPEND names "\"${habit}\",")
endforeach()

add_custom_target(habit_roms DEPENDS ${roms})
add_dependencies(differential_habits habit_roms)
target_compile_definitions(differential_habits PRIVATE HABITS=${names})
