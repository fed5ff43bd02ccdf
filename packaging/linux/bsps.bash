# Completion for bsps. The options and their choices come from the program's own help.
_bsps() {
    local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} choices=
    if ((COMP_CWORD == 1)); then
        choices=$(bsps --help | sed -n '/^Subcommands/,$ s/^  \([a-z]\+\) .*/\1/p')
    elif [[ $word == -* ]]; then
        choices=$(bsps "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/^  \(--[a-z-]\+\).*/\1/p')
    elif [[ $previous =~ ^--[a-z-]+$ ]]; then
        choices=$(bsps "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n "s/^  $previous \([a-z0-9|_]\+\)\( .*\)\?$/\1/p" | tr '|' ' ')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _bsps bsps
