# Bash completion for weft. Commands, options and choices come from its help, so they are never out of date.
# shellcheck shell=bash

_weft() {
    local program=$1 current=$2 previous=$3 help words=""
    if [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    elif [[ $current == = ]]; then
        current=""
    fi
    program=${program/#\~/$HOME}

    if ((COMP_CWORD == 1)) || [[ $previous == help ]]; then
        words="$("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p') help --help --version"
    else
        help=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null)
        if [[ $current == -* ]]; then
            words=$(sed -nE 's/^  (-[a-z], )?(--[a-z-]+).*/\2/p' <<<"$help")
        elif [[ $previous == --format ]]; then
            words="mtx edges csv tsv weft metis dimacs adjacency labels matrix npz graphml gexf pajek"
        elif [[ $previous =~ ^--[a-z-]+$ ]]; then
            words=$(sed -nE "s/^  $previous ([a-z]+(\|[a-z]+)+).*/\1/p" <<<"$help" | tr '|' ' ')
        fi
    fi
    # With no match, `-o default` offers file names.
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _weft weft
