# Completion for famid. The commands, options and choices come from the program itself.

function __famid_options
    set -l seen (string join '; and ' "__fish_seen_subcommand_from "$argv)
    for line in (famid $argv --list-options)
        set -l row (string split \t -- $line)
        set -l value
        switch $row[2]
            case ''
            case DIR
                set value -x -a '(__fish_complete_directories)'
            case F 'F.*' ROM
                set value -r
            case '*'
                set value -x -a $row[3]
        end
        complete -c famid -n $seen -l (string sub -s 3 -- $row[1]) -d $row[4] $value
    end
end

for line in (famid --help | string match -r '^  [a-z].*')
    set -l command (string match -rg '^  (\S+) +(.*)' $line)
    complete -c famid -n __fish_use_subcommand -f -a $command[1] -d $command[2]
    __famid_options $command[1]

    # Some commands have commands of their own.
    for line in (famid $command[1] --help | string match -r '^  [a-z].*')
        set -l inner (string match -rg '^  (\S+) +(.*)' $line)
        complete -c famid -n "__fish_seen_subcommand_from $command[1]; and __fish_is_nth_token 2" -f -a $inner[1] -d $inner[2]
        __famid_options $command[1] $inner[1]
    end
end
