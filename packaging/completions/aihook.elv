
use builtin;
use str;

set edit:completion:arg-completer[aihook] = {|@words|
    fn spaces {|n|
        builtin:repeat $n ' ' | str:join ''
    }
    fn cand {|text desc|
        edit:complex-candidate $text &display=$text' '(spaces (- 14 (wcswidth $text)))$desc
    }
    var command = 'aihook'
    for word $words[1..-1] {
        if (str:has-prefix $word '-') {
            break
        }
        set command = $command';'$word
    }
    var completions = [
        &'aihook'= {
            cand -C 'Run as if started in DIR'
            cand -h 'Print help'
            cand --help 'Print help'
            cand -V 'Print version'
            cand --version 'Print version'
            cand install 'Wire aihook into this clone''s git hooks'
            cand uninstall 'Put back what was there before `aihook install`'
            cand init 'Write a policy, .aiattrib.toml'
            cand doctor 'Try whether the hooks really run and the policy loads'
            cand instructions 'Print the policy as prose for AGENTS.md, or as a skill'
            cand version 'Print the version'
            cand completions 'Print a shell''s completion script'
            cand help 'Print this message or the help of the given subcommand(s)'
        }
        &'aihook;install'= {
            cand --format 'How to print the result'
            cand -C 'Run as if started in DIR'
            cand --force 'Install into a hooks directory outside the repository, which others may share'
            cand -n 'Show what would change, and change nothing'
            cand --dry-run 'Show what would change, and change nothing'
            cand -h 'Print help (see more with ''--help'')'
            cand --help 'Print help (see more with ''--help'')'
        }
        &'aihook;uninstall'= {
            cand --format 'How to print the result'
            cand -C 'Run as if started in DIR'
            cand --all 'Also remove what came with the project, or lies in a shared hooks directory'
            cand -n 'Show what would change, and change nothing'
            cand --dry-run 'Show what would change, and change nothing'
            cand -h 'Print help (see more with ''--help'')'
            cand --help 'Print help (see more with ''--help'')'
        }
        &'aihook;init'= {
            cand --preset 'The policy to start from'
            cand --protect 'Keep agents off the branches that match; may be repeated'
            cand --format 'How to print the result'
            cand -C 'Run as if started in DIR'
            cand --local 'Keep the policy in the git directory, for a project that has none'
            cand --force 'Replace the policy that is there'
            cand --schema 'Print the policy''s JSON Schema, and write nothing'
            cand -n 'Show what would change, and change nothing'
            cand --dry-run 'Show what would change, and change nothing'
            cand -h 'Print help (see more with ''--help'')'
            cand --help 'Print help (see more with ''--help'')'
        }
        &'aihook;doctor'= {
            cand --format 'How to print the result'
            cand -C 'Run as if started in DIR'
            cand -h 'Print help (see more with ''--help'')'
            cand --help 'Print help (see more with ''--help'')'
        }
        &'aihook;instructions'= {
            cand --format 'How to print the result'
            cand -C 'Run as if started in DIR'
            cand --skill 'Print a whole SKILL.md, which also says how to start a task'
            cand -h 'Print help (see more with ''--help'')'
            cand --help 'Print help (see more with ''--help'')'
        }
        &'aihook;version'= {
            cand --format 'How to print the result'
            cand -C 'Run as if started in DIR'
            cand -h 'Print help (see more with ''--help'')'
            cand --help 'Print help (see more with ''--help'')'
        }
        &'aihook;completions'= {
            cand -C 'Run as if started in DIR'
            cand -h 'Print help'
            cand --help 'Print help'
        }
        &'aihook;help'= {
            cand install 'Wire aihook into this clone''s git hooks'
            cand uninstall 'Put back what was there before `aihook install`'
            cand init 'Write a policy, .aiattrib.toml'
            cand doctor 'Try whether the hooks really run and the policy loads'
            cand instructions 'Print the policy as prose for AGENTS.md, or as a skill'
            cand version 'Print the version'
            cand completions 'Print a shell''s completion script'
            cand help 'Print this message or the help of the given subcommand(s)'
        }
        &'aihook;help;install'= {
        }
        &'aihook;help;uninstall'= {
        }
        &'aihook;help;init'= {
        }
        &'aihook;help;doctor'= {
        }
        &'aihook;help;instructions'= {
        }
        &'aihook;help;version'= {
        }
        &'aihook;help;completions'= {
        }
        &'aihook;help;help'= {
        }
    ]
    $completions[$command]
}
