find_program(CA65 ca65)
find_program(LD65 ld65)
if(NOT CA65 OR NOT LD65)
    message(FATAL_ERROR "famid needs ca65 and ld65 for its demo game. On Debian: apt-get install cc65")
endif()

# Assembles one source file, which may include the PARTS, with ca65's OPTIONS, and links it as `layout` says.
function(famid_assemble rom source layout)
    cmake_parse_arguments(PARSE_ARGV 3 with "" "" "PARTS;OPTIONS")
    get_filename_component(name ${rom} NAME_WLE)
    set(object ${CMAKE_CURRENT_BINARY_DIR}/${name}.o)
    add_custom_command(
        OUTPUT ${rom}
        BYPRODUCTS ${object}
        COMMAND ${CA65} ${with_OPTIONS} -o ${object} ${source}
        COMMAND ${LD65} -C ${layout} -o ${rom} ${object}
        DEPENDS ${source} ${layout} ${with_PARTS}
        WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
        COMMENT "Assembling ${name}.nes"
        VERBATIM)
endfunction()

file(GLOB_RECURSE parts CONFIGURE_DEPENDS *.inc)
famid_assemble(${PROJECT_BINARY_DIR}/demo.nes main.s nrom.cfg PARTS ${parts})
add_custom_target(demo_rom ALL DEPENDS ${PROJECT_BINARY_DIR}/demo.nes)
