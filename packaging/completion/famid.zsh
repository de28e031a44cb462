#compdef famid
# Completion for famid. The commands, options and choices come from the program itself.

local famid=${~words[1]} line value
local -a chosen commands options row

# Some commands have commands of their own.
while commands=(${(f)"$($famid $chosen --help 2>/dev/null | sed -nE 's/^  ([a-z]+) +/\1:/p')"}); (($#commands)); do
    if ((CURRENT == 2)); then
        _describe command commands
        return
    fi
    chosen+=($words[2])
    shift words
    ((CURRENT--))
done

for line in ${(f)"$($famid $chosen --list-options 2>/dev/null)"}; do
    row=("${(@ps:\t:)line}")
    case $row[2] in
    DIR) value=_directories ;;
    F | F.* | ROM) value=_files ;;
    *) value=${row[3]:+($row[3])} ;;
    esac
    options+=("$row[1]${row[2]:+=}[${row[4]//]/\\]}]${row[2]:+:${row[2]//:/\\:}:${value:- }}")
done
_arguments $options '--help[List the options.]' '*:file:_files'
