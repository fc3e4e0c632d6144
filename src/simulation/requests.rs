//! Accepts requests, and works on those that take more than a moment.

use super::event::Event;
use super::job::{EditJob, EditOutcome, JobContext, Refusal};
use super::motion::MotionSnapshot;
use super::task::TaskStatus;
use crate::edit::request::{Operation, Request};
use crate::world::cause::PlayerId;

/// How many of one player's edits may be under way at once.
const MAX_JOBS_EACH: usize = 32;

/// The jobs that are under way, oldest first. Their locks keep them apart.
#[derive(Default)]
pub struct JobQueue(Vec<EditJob>);

impl JobQueue {
    /// Works on a request until it is done, has to wait for terrain, or `should_pause`. Unless it is done, it is queued
    /// and there is no outcome yet.
    pub fn submit(
        &mut self,
        Request { actor, operation }: Request,
        context: &mut JobContext,
        should_pause: &dyn Fn() -> bool,
    ) -> Result<Option<EditOutcome>, Refusal> {
        let under_way = self.of(actor).count();
        let job = match operation {
            Operation::Edit { label, edit } if under_way < MAX_JOBS_EACH => EditJob::edit(actor, label, edit),
            // An edit that is under way is not in the history yet, so an undo would take the wrong step.
            Operation::Travel { direction, steps } if under_way == 0 => {
                EditJob::travel(&context.players[actor], direction, steps)
            }
            Operation::Edit { .. } | Operation::Travel { .. } => return Err(Refusal::Busy),
            Operation::Cancel => {
                self.0.iter_mut().filter(|job| job.actor() == actor).for_each(EditJob::cancel);
                return Ok(Some(EditOutcome::default()));
            }
        };
        self.0.push(job);
        self.work_on_newest(context, should_pause)
    }

    /// Goes on with the request that was last submitted, in the same way.
    pub fn work_on_newest(
        &mut self,
        context: &mut JobContext,
        should_pause: &dyn Fn() -> bool,
    ) -> Result<Option<EditOutcome>, Refusal> {
        let Some(mut job) = self.0.pop() else { return Ok(Some(EditOutcome::default())) };
        loop {
            match job.advance(context)? {
                TaskStatus::Done => return Ok(Some(job.outcome())),
                TaskStatus::Working if !should_pause() => {}
                TaskStatus::Working | TaskStatus::WaitingForTerrain => break,
            }
        }
        self.0.push(job);
        Ok(None)
    }

    /// Gives each job a batch in turn until none can go on, or `should_pause`. A player is told when one ends.
    pub fn advance(&mut self, context: &mut JobContext, should_pause: &dyn Fn() -> bool) {
        let mut is_working = true;
        while std::mem::take(&mut is_working) {
            self.0.retain_mut(|job| {
                let event = match job.advance(context) {
                    Ok(TaskStatus::Done) => Event::Notice(describe_end(job)),
                    Err(refusal) => Event::Problem(format!("{}: {refusal}", job.label())),
                    Ok(status) => {
                        is_working |= status == TaskStatus::Working;
                        return true;
                    }
                };
                context.players[job.actor()].notify(event);
                false
            });
            is_working &= !should_pause();
        }
    }

    pub fn of(&self, actor: PlayerId) -> impl Iterator<Item = &EditJob> {
        self.0.iter().filter(move |job| job.actor() == actor)
    }

    pub fn paused_motion(&self) -> impl Iterator<Item = MotionSnapshot> {
        self.0.iter().filter_map(EditJob::paused_motion)
    }
}

fn describe_end(job: &EditJob) -> String {
    let (label, EditOutcome { changed, skipped, .. }) = (job.label(), job.outcome());
    match (changed, skipped) {
        _ if job.is_cancelled() => format!("{label}: cancelled"),
        (0, 0) => format!("{label}: done"),
        (1, 0) => format!("{label}: 1 cell changed"),
        (_, 0) => format!("{label}: {changed} cells changed"),
        _ => format!("{label}: {changed} cells changed, and {skipped} left as they have been changed since"),
    }
}
