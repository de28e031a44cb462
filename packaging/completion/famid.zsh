#compdef famid
# Completion for famid. The commands, options and choices come from the program itself.

local famid=${~words[1]} line value
local -a commands options row

if ((CURRENT == 2)); then
    commands=(${(f)"$($famid --help | sed -nE 's/^  ([a-z]+) +/\1:/p')"})
    _describe command commands
    return
fi

for line in ${(f)"$($famid $words[2] --list-options 2>/dev/null)"}; do
    row=("${(@ps:\t:)line}")
    case $row[2] in
    DIR) value=_directories ;;
    F | F.* | ROM) value=_files ;;
    *) value=${row[3]:+($row[3])} ;;
    esac
    options+=("$row[1]${row[2]:+=}[${row[4]//]/\\]}]${row[2]:+:${row[2]//:/\\:}:${value:- }}")
done
shift words
((CURRENT--))
_arguments $options '--help[List the options.]' '*:file:_files'
