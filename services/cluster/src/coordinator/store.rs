//! Jobs, checkpoints and results in SQLite. A write is on disk when its call returns.
//!
//! Jobs, networks and results are kept as the API's messages, which every later release can read.

use crate::{bad_input, lock};
use anyhow::Context;
use oad_proto::v1 as pb;
use prost::Message;
use rusqlite::types::{FromSql, Type};
use rusqlite::{Connection, OptionalExtension, Result, Row, params};
use std::fs::{DirBuilder, File, TryLockError};
use std::os::unix::fs::DirBuilderExt;
use std::path::Path;
use std::sync::Mutex;
use std::time::{Duration, SystemTime};

/// Step n takes a store from format n to n + 1. Add steps; never change one that has been released.
const MIGRATIONS: [&str; 1] = ["
    CREATE TABLE jobs (
        number      INTEGER PRIMARY KEY AUTOINCREMENT,
        id          TEXT NOT NULL UNIQUE,
        key         TEXT UNIQUE,
        fingerprint BLOB NOT NULL, -- of the network and the request
        trace       TEXT NOT NULL, -- a W3C traceparent, or empty
        finished_ms INTEGER,       -- since 1970
        summary     BLOB NOT NULL  -- an oad.v1.Job
    ) STRICT;
    CREATE INDEX jobs_by_finish ON jobs (finished_ms);
    CREATE TABLE networks (job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE, body BLOB NOT NULL) STRICT;
    CREATE TABLE results (job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE, body BLOB NOT NULL) STRICT;
    CREATE TABLE checkpoints (
        job         INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
        task_format INTEGER NOT NULL,
        body        BLOB NOT NULL
    ) STRICT;
"];

/// SQLite's limit on a row is 10^9 bytes.
pub(super) const MOST_BYTES: usize = 900 << 20;
const EXPIRE_AT_ONCE: i64 = 200;
const COLUMNS: &str = "SELECT number, fingerprint, trace, summary FROM jobs";

pub(super) struct Store {
    writer: Mutex<Connection>,
    /// Reads do not wait for a large write.
    reader: Mutex<Connection>,
    _lock: File,
}

pub(super) struct Record {
    /// Rises with each job, and is never used again.
    pub number: i64,
    pub fingerprint: Vec<u8>,
    pub trace: String,
    pub job: pb::Job,
}

impl Store {
    pub(super) fn open(folder: &Path) -> anyhow::Result<Self> {
        let unusable = |error| bad_input(format_args!("cannot use {} as --data-dir: {error}", folder.display()));
        DirBuilder::new().recursive(true).mode(0o700).create(folder).map_err(unusable)?;
        let guard = File::create(folder.join("lock")).map_err(unusable)?;
        guard.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => anyhow::anyhow!("another coordinator is using {}", folder.display()),
            TryLockError::Error(error) => unusable(error),
        })?;
        let path = folder.join("jobs.sqlite");
        let open = || {
            let mut writer = connect(&path)?;
            migrate(&mut writer)?;
            anyhow::Ok(Self { writer: writer.into(), reader: connect(&path)?.into(), _lock: guard })
        };
        open().with_context(|| format!("cannot open {}", path.display()))
    }

    /// The new job's number, or `None` if its key is taken.
    pub(super) fn insert(&self, job: &pb::Job, fingerprint: &[u8], trace: &str, network: &[u8]) -> Result<Option<i64>> {
        let mut writer = lock(&self.writer);
        let transaction = writer.transaction()?;
        let added = transaction.execute(
            "INSERT INTO jobs (id, key, fingerprint, trace, summary) VALUES (?, nullif(?, ''), ?, ?, ?)
             ON CONFLICT (key) DO NOTHING",
            params![job.id, job.key, fingerprint, trace, job.encode_to_vec()],
        )?;
        if added == 0 {
            return Ok(None);
        }
        let number = transaction.last_insert_rowid();
        transaction.execute("INSERT INTO networks VALUES (?, ?)", params![number, network])?;
        transaction.commit().map(|()| Some(number))
    }

    /// Does nothing if the job has finished in the meantime.
    pub(super) fn save_checkpoint(&self, number: i64, job: &pb::Job, task_format: u32, body: &[u8]) -> Result<()> {
        let mut writer = lock(&self.writer);
        let transaction = writer.transaction()?;
        let update = "UPDATE jobs SET summary = ? WHERE number = ? AND finished_ms IS NULL";
        if transaction.execute(update, params![job.encode_to_vec(), number])? > 0 {
            transaction.execute("REPLACE INTO checkpoints VALUES (?, ?, ?)", params![number, task_format, body])?;
        }
        transaction.commit()
    }

    /// Keeps the encoded result, and forgets the network and the checkpoint.
    pub(super) fn finish(&self, number: i64, job: &pb::Job, result: Option<&[u8]>) -> Result<()> {
        let mut writer = lock(&self.writer);
        let transaction = writer.transaction()?;
        transaction.execute(
            "UPDATE jobs SET summary = ?, finished_ms = ? WHERE number = ?",
            params![job.encode_to_vec(), milliseconds_ago(Duration::ZERO), number],
        )?;
        transaction.execute("DELETE FROM networks WHERE job = ?", [number])?;
        transaction.execute("DELETE FROM checkpoints WHERE job = ?", [number])?;
        if let Some(result) = result {
            transaction.execute("REPLACE INTO results VALUES (?, ?)", params![number, result])?;
        }
        transaction.commit()
    }

    /// Whether there was such a job, and it had finished.
    pub(super) fn delete(&self, id: &str) -> Result<bool> {
        let delete = "DELETE FROM jobs WHERE id = ? AND finished_ms IS NOT NULL";
        lock(&self.writer).execute(delete, [id]).map(|rows| rows > 0)
    }

    /// Deletes the jobs that finished over `retention` ago, in batches that let other writes in, and counts them.
    pub(super) fn expire(&self, retention: Duration) -> Result<usize> {
        let delete = "DELETE FROM jobs WHERE number IN (SELECT number FROM jobs WHERE finished_ms < ? LIMIT ?)";
        let mut expired = 0;
        loop {
            let batch = lock(&self.writer).execute(delete, [milliseconds_ago(retention), EXPIRE_AT_ONCE])?;
            if batch == 0 {
                return Ok(expired);
            }
            expired += batch;
        }
    }

    pub(super) fn by_id(&self, id: &str) -> Result<Option<Record>> {
        lock(&self.reader).query_row(&format!("{COLUMNS} WHERE id = ?"), [id], record).optional()
    }

    pub(super) fn by_key(&self, key: &str) -> Result<Option<Record>> {
        lock(&self.reader).query_row(&format!("{COLUMNS} WHERE key = ?"), [key], record).optional()
    }

    /// The oldest first.
    pub(super) fn unfinished(&self) -> Result<Vec<Record>> {
        let query = format!("{COLUMNS} WHERE finished_ms IS NULL ORDER BY number");
        lock(&self.reader).prepare(&query)?.query_map([], record)?.collect()
    }

    /// Shows `visit` the jobs numbered below `before`, the newest first, until it says that it has had enough.
    pub(super) fn scan(&self, before: i64, only_unfinished: bool, mut visit: impl FnMut(Record) -> bool) -> Result<()> {
        let filter = if only_unfinished { "AND finished_ms IS NULL" } else { "" };
        let reader = lock(&self.reader);
        let mut query = reader.prepare(&format!("{COLUMNS} WHERE number < ? {filter} ORDER BY number DESC"))?;
        for found in query.query_map([before], record)? {
            if !visit(found?) {
                break;
            }
        }
        Ok(())
    }

    pub(super) fn network(&self, number: i64) -> Result<Vec<u8>> {
        self.blob("SELECT body FROM networks WHERE job = ?", number)
    }

    /// Its task format and its body.
    pub(super) fn checkpoint(&self, number: i64) -> Result<Option<(u32, Vec<u8>)>> {
        let query = "SELECT task_format, body FROM checkpoints WHERE job = ?";
        lock(&self.reader).query_row(query, [number], |row| row.try_into()).optional()
    }

    pub(super) fn result(&self, number: i64) -> Result<Option<pb::JobResult>> {
        let body: Option<Vec<u8>> = self.blob("SELECT body FROM results WHERE job = ?", number).optional()?;
        body.as_deref().map(decode).transpose()
    }

    fn blob<T: FromSql>(&self, query: &str, number: i64) -> Result<T> {
        lock(&self.reader).query_row(query, [number], |row| row.get(0))
    }
}

fn connect(path: &Path) -> Result<Connection> {
    let connection = Connection::open(path)?;
    connection.busy_timeout(Duration::from_secs(10))?;
    connection.execute_batch(
        "PRAGMA auto_vacuum = FULL; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;
         PRAGMA journal_size_limit = 67108864;",
    )?;
    Ok(connection)
}

fn migrate(connection: &mut Connection) -> anyhow::Result<()> {
    let transaction = connection.transaction()?;
    let format: u32 = transaction.pragma_query_value(None, "user_version", |row| row.get(0))?;
    let known = MIGRATIONS.len();
    let steps = MIGRATIONS
        .get(format as usize..)
        .with_context(|| format!("a newer oad wrote it in format {format}, and this one reads up to format {known}"))?;
    steps.iter().try_for_each(|step| transaction.execute_batch(step))?;
    transaction.pragma_update(None, "user_version", known as u32)?;
    Ok(transaction.commit()?)
}

fn record(row: &Row) -> Result<Record> {
    let job = decode(row.get_ref(3)?.as_blob()?)?;
    Ok(Record { number: row.get(0)?, fingerprint: row.get(1)?, trace: row.get(2)?, job })
}

fn decode<M: Message + Default>(bytes: &[u8]) -> Result<M> {
    M::decode(bytes).map_err(|error| rusqlite::Error::FromSqlConversionFailure(0, Type::Blob, error.into()))
}

fn milliseconds_ago(ago: Duration) -> i64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().saturating_sub(ago).as_millis() as i64
}
