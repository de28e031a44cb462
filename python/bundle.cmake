# Copies the libraries that ${program} loads into the wheel, each with Debian's statement of its licence. The C and C++
# run-time libraries stay out, since they belong with the machine's loader.
file(GET_RUNTIME_DEPENDENCIES EXECUTABLES ${program} RESOLVED_DEPENDENCIES_VAR libraries
    PRE_EXCLUDE_REGEXES "^ld-linux" "^lib(c|m|dl|rt|pthread|resolv|gcc_s|stdc\\+\\+)\\.so")

set(folder "$ENV{DESTDIR}${CMAKE_INSTALL_PREFIX}/famid/lib")
file(MAKE_DIRECTORY ${folder}/licenses)
foreach(library ${libraries})
    get_filename_component(name ${library} NAME)
    file(REAL_PATH ${library} file)
    file(COPY_FILE ${file} ${folder}/${name})

    get_filename_component(file_name ${file} NAME)
    execute_process(COMMAND dpkg-query --search "*/${file_name}" OUTPUT_VARIABLE owner ERROR_QUIET)
    string(REGEX MATCH "^[^:,]+" package "${owner}")
    if(package AND EXISTS /usr/share/doc/${package}/copyright)
        file(COPY_FILE /usr/share/doc/${package}/copyright ${folder}/licenses/${package}.txt)
    endif()
endforeach()
