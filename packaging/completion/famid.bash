# shellcheck shell=bash
# Completion for famid. The commands, options and choices come from the program itself.
_famid() {
    local famid=${COMP_WORDS[0]/#\~/$HOME} word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}
    local options placeholder choices words commands command=("${COMP_WORDS[1]}")
    # Bash splits --region=pal into three words.
    [[ $word != = ]] || word=
    [[ $before != = ]] || before=${COMP_WORDS[COMP_CWORD - 2]}
    COMPREPLY=()
    # Some commands have commands of their own.
    ((COMP_CWORD == 1)) || commands=$("$famid" "${COMP_WORDS[1]}" --help 2>/dev/null | awk '/^  [a-z]/ { print $1 }')
    [[ ! $commands ]] || command+=("${COMP_WORDS[2]}")
    if ((COMP_CWORD == 1)); then
        words="$("$famid" --help | awk '/^  [a-z]/ { print $1 }') --help --version"
    elif ((COMP_CWORD == 2)) && [[ $commands ]]; then
        words="$commands --help"
    else
        options=$("$famid" "${command[@]}" --list-options 2>/dev/null)
        placeholder=$(awk -F '\t' -v flag="$before" '$1 == flag { print $2 }' <<<"$options")
        choices=$(awk -F '\t' -v flag="$before" '$1 == flag { print $3 }' <<<"$options")
        if [[ $choices ]]; then
            words=$choices
        elif [[ $placeholder == DIR ]]; then
            compopt -o dirnames 2>/dev/null
        elif [[ ! $placeholder && $word == -* ]]; then
            words="$(cut -f 1 <<<"$options") --help"
        elif [[ $placeholder =~ ^(F|F\..*|ROM)?$ ]]; then
            compopt -o default 2>/dev/null
        fi
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}
complete -F _famid famid
