//! Everything that the browser shows, and how the workers' replies change it.

use aihook_audit::explain::Task;
use foldhash::HashMap;

use crate::document::{Document, Gutter};
use crate::options::BrowseOptions;
use crate::tree::Tree;
use crate::worker::{Job, Reply};

/// The pane that receives key presses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Focus {
    Files,
    Code,
    Detail,
}

pub(crate) struct App {
    pub tree: Tree,
    pub document: Option<Document>,
    /// Counts the files opened, so that a late reply about an earlier one is dropped.
    generation: u64,
    pub focus: Focus,
    /// None until the user chooses.
    pub chosen_gutter: Option<Gutter>,
    pub shows_detail: bool,
    pub detail_top: usize,
    pub shows_help: bool,
    /// The digits typed after `:`.
    pub line_number: Option<String>,
    /// By id; none while it is being looked up.
    pub tasks: HashMap<String, Option<Task>>,
    pub notice: Option<String>,
    /// Rows in a pane at the last drawing.
    pub page: usize,
    pub jobs: Vec<Job>,
    pub agent: Result<Vec<String>, String>,
    pub is_briefing: bool,
    pub colour: bool,
    pub is_done: bool,
}

impl App {
    pub(crate) fn new(files: Vec<Vec<u8>>, options: &BrowseOptions) -> Self {
        let starts_at_file = files.contains(&options.start);
        let mut app = Self {
            tree: Tree::new(files),
            document: None,
            generation: 0,
            focus: Focus::Files,
            chosen_gutter: None,
            shows_detail: false,
            detail_top: 0,
            shows_help: false,
            line_number: None,
            tasks: HashMap::default(),
            notice: None,
            page: 20,
            jobs: Vec::new(),
            agent: options.agent.clone(),
            is_briefing: false,
            colour: options.colour,
            is_done: false,
        };
        app.tree.reveal(&options.start);
        if starts_at_file {
            app.open(options.start.clone());
        }
        app
    }

    /// Shows a file, at the same line if it is the one that is open.
    pub(crate) fn open(&mut self, path: Vec<u8>) {
        let mut document = Document::new(path.clone());
        if let Some(old) = self.document.take().filter(|old| old.path == path) {
            (document.cursor, document.top) = (old.cursor, old.top);
        }
        self.document = Some(document);
        self.focus = Focus::Code;
        self.generation += 1;
        self.jobs.push(Job::Read(self.generation, path.clone()));
        self.jobs.push(Job::Blame(self.generation, path));
    }

    /// The user's choice, or else tasks for a file that has them.
    pub(crate) fn gutter(&self) -> Gutter {
        let has_tasks = self.document.as_ref().is_some_and(Document::has_tasks);
        let fitting = if has_tasks { Gutter::Task } else { Gutter::Model };
        self.chosen_gutter.unwrap_or(fitting)
    }

    pub(crate) fn receive(&mut self, reply: Reply) {
        let generation = self.generation;
        self.is_briefing &= !matches!(reply, Reply::Brief(_));
        match (reply, &mut self.document) {
            (Reply::Text(id, text), Some(document)) if id == generation => match text {
                Ok(lines) => {
                    document.lines = lines;
                    document.step(0);
                }
                Err(error) => document.problem = Some(error.to_string()),
            },
            (Reply::Colours(id, colours), Some(document)) if id == generation => {
                document.colours.extend(colours);
            }
            (Reply::Blame(id, blame), Some(document)) if id == generation => match blame {
                Ok(blame) => document.set_blame(blame),
                Err(error) => document.problem = Some(error.to_string()),
            },
            (Reply::Tasks(Ok(tasks)), _) => {
                let found = tasks.into_iter().map(|task| (task.id.clone(), Some(task)));
                self.tasks.extend(found);
            }
            (Reply::Tasks(Err(error)) | Reply::Brief(Err(error)), _) => {
                self.notice = Some(error.to_string());
            }
            _ => {}
        }
        self.look_up_tasks();
    }

    /// Asks for the tasks of the open file, once the detail pane needs one of them.
    pub(crate) fn look_up_tasks(&mut self) {
        let Some(document) = self.document.as_ref().filter(|_| self.shows_detail) else {
            return;
        };
        let mut ids = document.task_ids();
        ids.retain(|id| !self.tasks.contains_key(id));
        if !ids.is_empty() {
            self.tasks.extend(ids.iter().map(|id| (id.clone(), None)));
            self.jobs.push(Job::Tasks(ids));
        }
    }

    /// Starts on a brief of the chosen lines for the user's agent.
    pub(crate) fn brief_agent(&mut self) {
        match (&self.agent, &self.document) {
            (Err(how_to_set), _) => self.notice = Some(how_to_set.clone()),
            (_, Some(document)) if !document.lines.is_empty() && !self.is_briefing => {
                let (first, last) = document.selected_lines().into_inner();
                self.jobs.push(Job::Brief(document.path.clone(), first + 1..=last + 1));
                self.is_briefing = true;
            }
            _ => {}
        }
    }
}
