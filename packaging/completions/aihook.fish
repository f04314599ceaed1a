# Print an optspec for argparse to handle cmd's options that are independent of any subcommand.
function __fish_aihook_global_optspecs
    string join \n C= h/help V/version
end

function __fish_aihook_needs_command
    # Figure out if the current invocation already has a command.
    set -l cmd (commandline -opc)
    set -e cmd[1]
    argparse -s (__fish_aihook_global_optspecs) -- $cmd 2>/dev/null
    or return
    if set -q argv[1]
        # Also print the command, so this can be used to figure out what it is.
        echo $argv[1]
        return 1
    end
    return 0
end

function __fish_aihook_using_subcommand
    set -l cmd (__fish_aihook_needs_command)
    test -z "$cmd"
    and return 1
    contains -- $cmd[1] $argv
end

complete -c aihook -n "__fish_aihook_needs_command" -s C -d 'Run as if started in DIR' -r -f -a "(__fish_complete_directories)"
complete -c aihook -n "__fish_aihook_needs_command" -s h -l help -d 'Print help'
complete -c aihook -n "__fish_aihook_needs_command" -s V -l version -d 'Print version'
complete -c aihook -n "__fish_aihook_needs_command" -f -a "install" -d 'Wire aihook into this clone\'s git hooks'
complete -c aihook -n "__fish_aihook_needs_command" -f -a "uninstall" -d 'Put back what was there before `aihook install`'
complete -c aihook -n "__fish_aihook_needs_command" -f -a "init" -d 'Write a policy, .aiattrib.toml'
complete -c aihook -n "__fish_aihook_needs_command" -f -a "doctor" -d 'Try whether the hooks really run and the policy loads'
complete -c aihook -n "__fish_aihook_needs_command" -f -a "instructions" -d 'Print the policy as prose for AGENTS.md, or as a skill'
complete -c aihook -n "__fish_aihook_needs_command" -f -a "version" -d 'Print the version'
complete -c aihook -n "__fish_aihook_needs_command" -f -a "completions" -d 'Print a shell\'s completion script'
complete -c aihook -n "__fish_aihook_needs_command" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c aihook -n "__fish_aihook_using_subcommand install" -l format -d 'How to print the result' -r -f -a "text\t'For people'
json\t'One JSON object'"
complete -c aihook -n "__fish_aihook_using_subcommand install" -s C -d 'Run as if started in DIR' -r -f -a "(__fish_complete_directories)"
complete -c aihook -n "__fish_aihook_using_subcommand install" -l force -d 'Install into a hooks directory outside the repository, which others may share'
complete -c aihook -n "__fish_aihook_using_subcommand install" -s n -l dry-run -d 'Show what would change, and change nothing'
complete -c aihook -n "__fish_aihook_using_subcommand install" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c aihook -n "__fish_aihook_using_subcommand uninstall" -l format -d 'How to print the result' -r -f -a "text\t'For people'
json\t'One JSON object'"
complete -c aihook -n "__fish_aihook_using_subcommand uninstall" -s C -d 'Run as if started in DIR' -r -f -a "(__fish_complete_directories)"
complete -c aihook -n "__fish_aihook_using_subcommand uninstall" -l all -d 'Also remove what came with the project, or lies in a shared hooks directory'
complete -c aihook -n "__fish_aihook_using_subcommand uninstall" -s n -l dry-run -d 'Show what would change, and change nothing'
complete -c aihook -n "__fish_aihook_using_subcommand uninstall" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c aihook -n "__fish_aihook_using_subcommand init" -l preset -d 'The policy to start from' -r -f -a "default\t'AI work carries Assisted-by and says whether it was reviewed'
flux\t'Assisted-by only, a human sign-off, 50/72 and the imperative'
co-author\t'the AI is named in Co-authored-by alone'
compliance\t'Ai-Generated, an approved review, a prompt summary, a protected main'
unmarked\t'AI is allowed, and its marks are removed'
forbid\t'AI work is refused'"
complete -c aihook -n "__fish_aihook_using_subcommand init" -l protect -d 'Keep agents off the branches that match; may be repeated' -r
complete -c aihook -n "__fish_aihook_using_subcommand init" -l format -d 'How to print the result' -r -f -a "text\t'For people'
json\t'One JSON object'"
complete -c aihook -n "__fish_aihook_using_subcommand init" -s C -d 'Run as if started in DIR' -r -f -a "(__fish_complete_directories)"
complete -c aihook -n "__fish_aihook_using_subcommand init" -l local -d 'Keep the policy in the git directory, for a project that has none'
complete -c aihook -n "__fish_aihook_using_subcommand init" -l force -d 'Replace the policy that is there'
complete -c aihook -n "__fish_aihook_using_subcommand init" -l schema -d 'Print the policy\'s JSON Schema, and write nothing'
complete -c aihook -n "__fish_aihook_using_subcommand init" -s n -l dry-run -d 'Show what would change, and change nothing'
complete -c aihook -n "__fish_aihook_using_subcommand init" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c aihook -n "__fish_aihook_using_subcommand doctor" -l format -d 'How to print the result' -r -f -a "text\t'For people'
json\t'One JSON object'"
complete -c aihook -n "__fish_aihook_using_subcommand doctor" -s C -d 'Run as if started in DIR' -r -f -a "(__fish_complete_directories)"
complete -c aihook -n "__fish_aihook_using_subcommand doctor" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c aihook -n "__fish_aihook_using_subcommand instructions" -l format -d 'How to print the result' -r -f -a "text\t'For people'
json\t'One JSON object'"
complete -c aihook -n "__fish_aihook_using_subcommand instructions" -s C -d 'Run as if started in DIR' -r -f -a "(__fish_complete_directories)"
complete -c aihook -n "__fish_aihook_using_subcommand instructions" -l skill -d 'Print a whole SKILL.md, which also says how to start a task'
complete -c aihook -n "__fish_aihook_using_subcommand instructions" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c aihook -n "__fish_aihook_using_subcommand version" -l format -d 'How to print the result' -r -f -a "text\t'For people'
json\t'One JSON object'"
complete -c aihook -n "__fish_aihook_using_subcommand version" -s C -d 'Run as if started in DIR' -r -f -a "(__fish_complete_directories)"
complete -c aihook -n "__fish_aihook_using_subcommand version" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c aihook -n "__fish_aihook_using_subcommand completions" -s C -d 'Run as if started in DIR' -r -f -a "(__fish_complete_directories)"
complete -c aihook -n "__fish_aihook_using_subcommand completions" -s h -l help -d 'Print help'
complete -c aihook -n "__fish_aihook_using_subcommand help; and not __fish_seen_subcommand_from install uninstall init doctor instructions version completions help" -f -a "install" -d 'Wire aihook into this clone\'s git hooks'
complete -c aihook -n "__fish_aihook_using_subcommand help; and not __fish_seen_subcommand_from install uninstall init doctor instructions version completions help" -f -a "uninstall" -d 'Put back what was there before `aihook install`'
complete -c aihook -n "__fish_aihook_using_subcommand help; and not __fish_seen_subcommand_from install uninstall init doctor instructions version completions help" -f -a "init" -d 'Write a policy, .aiattrib.toml'
complete -c aihook -n "__fish_aihook_using_subcommand help; and not __fish_seen_subcommand_from install uninstall init doctor instructions version completions help" -f -a "doctor" -d 'Try whether the hooks really run and the policy loads'
complete -c aihook -n "__fish_aihook_using_subcommand help; and not __fish_seen_subcommand_from install uninstall init doctor instructions version completions help" -f -a "instructions" -d 'Print the policy as prose for AGENTS.md, or as a skill'
complete -c aihook -n "__fish_aihook_using_subcommand help; and not __fish_seen_subcommand_from install uninstall init doctor instructions version completions help" -f -a "version" -d 'Print the version'
complete -c aihook -n "__fish_aihook_using_subcommand help; and not __fish_seen_subcommand_from install uninstall init doctor instructions version completions help" -f -a "completions" -d 'Print a shell\'s completion script'
complete -c aihook -n "__fish_aihook_using_subcommand help; and not __fish_seen_subcommand_from install uninstall init doctor instructions version completions help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
