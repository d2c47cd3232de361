//! The answer in plain sentences, which open both the summary and the page.

mod solve;
mod study;

use crate::subject::Subject;

pub(crate) struct Story {
    pub headline: String,
    pub paragraphs: Vec<String>,
    /// What is proven, and what is not.
    pub proof: String,
}

impl Story {
    pub(crate) fn of(subject: &Subject) -> Self {
        match &subject.result.study {
            Some(study) => study::story(subject, study),
            None => solve::story(subject),
        }
    }
}
