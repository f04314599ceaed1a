# shellcheck shell=bash
# Writing to the job's log, where a line of foreign text could be taken for a workflow command.

# annotate LEVEL TEXT
annotate() {
    local text=${2//%/%25}
    text=${text//$'\r'/%0D}
    printf '::%s title=aihook::%s\n' "$1" "${text//$'\n'/%0A}"
}

# Ends the step: the job could not be done.
die() {
    annotate error "$1" >&2
    exit 2
}

# Shows a file with workflow commands switched off, by a word that its author cannot know.
show_inert() {
    if [ ! -s "$1" ]; then return; fi
    local word
    word=$(od -An -N16 -tx1 /dev/urandom | tr -d ' \n')
    printf '::stop-commands::%s\n%s\n::%s::\n' "$word" "$(cat "$1")" "$word"
}

# capture FILE COMMAND...: runs a command with its output in FILE, and shows its errors inertly.
capture() {
    local file=$1 status=0
    shift
    "$@" >"$file" 2>"$file.errors" || status=$?
    show_inert "$file.errors"
    return "$status"
}
