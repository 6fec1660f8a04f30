//! The SQLite file: whether it is ours, its schema, and transactions on it.
//!
//! It keeps SQLite's rollback journal, so that at rest it is one file that can be copied, and so
//! that reading makes no other.

use std::fs::{self, DirBuilder, File};
use std::io::{ErrorKind, Read};
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use rusqlite::{Connection, OpenFlags, Transaction, TransactionBehavior};

/// Marks the file as a history, in SQLite's `application_id`.
const APPLICATION_ID: i32 = i32::from_be_bytes(*b"NIBP");
/// The version of [`SCHEMA`] and of the JSON in it, in SQLite's `user_version`.
const SCHEMA_VERSION: i32 = 1;
const SCHEMA: &str = "
CREATE TABLE trainees (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE) STRICT;
CREATE TABLE subjects (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE) STRICT;
CREATE TABLE attempts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    uid TEXT NOT NULL UNIQUE, -- random, and the same in every history that it is imported into
    time TEXT NOT NULL, -- RFC 3339, in UTC
    trainee INTEGER NOT NULL REFERENCES trainees,
    subject INTEGER REFERENCES subjects,
    source TEXT NOT NULL,
    settings TEXT NOT NULL, -- JSON
    grades TEXT NOT NULL -- JSON
) STRICT;
CREATE TABLE signals (
    attempt INTEGER PRIMARY KEY REFERENCES attempts ON DELETE CASCADE,
    recording BLOB NOT NULL -- gzipped JSON
) STRICT;
";

/// How an SQLite file starts, and the offsets of the two numbers in its header (SQLite's "Database
/// File Format", section 1.3).
const MAGIC: &[u8] = b"SQLite format 3\0";
const USER_VERSION_AT: usize = 60;
const APPLICATION_ID_AT: usize = 68;
const HEADER_BYTES: u64 = 100;

/// How long to wait for another program's transaction.
const PATIENCE: Duration = Duration::from_secs(60);

/// On Unix, closing a file drops every lock that the process has on it. So no thread may look at
/// the header while another has a connection.
static TURN: Mutex<()> = Mutex::new(());

/// What a transaction may do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    /// Write, if there is a history.
    Change,
    /// Write, and make the file if there is none.
    Create,
}

/// Runs `work` as one transaction, which an error undoes. Where there is no history and none is to
/// be made, it runs on an empty one in memory.
pub fn transact<T>(
    path: &Path,
    access: Access,
    work: impl FnOnce(&Transaction<'_>) -> Result<T>,
) -> Result<T> {
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let mut connection = connect(path, access)?;
    let transaction = connection.transaction_with_behavior(match access {
        Access::Read => TransactionBehavior::Deferred,
        // A transaction that began by reading could not wait for another writer.
        Access::Change | Access::Create => TransactionBehavior::Immediate,
    })?;
    // A newer program may have had its turn in between.
    ensure!(has_schema(&transaction)?, "it was emptied meanwhile");
    let result = work(&transaction)?;
    transaction.commit()?;
    Ok(result)
}

fn connect(path: &Path, access: Access) -> Result<Connection> {
    // SQLite gives `:memory:` and `file:` a meaning only at the start of a name.
    let path = std::path::absolute(path)?;
    let exists = look_at_header(&path)?;
    // Even a reader may have to write, to undo what a crash left.
    let mut flags = OpenFlags::SQLITE_OPEN_READ_WRITE;
    if access == Access::Create {
        make_folder(&path).context("cannot make its folder")?;
        flags |= OpenFlags::SQLITE_OPEN_CREATE;
    } else if !exists {
        return with_schema(Connection::open_in_memory()?);
    }
    let mut connection = Connection::open_with_flags(&path, flags)?;
    connection.busy_timeout(PATIENCE)?;
    // A commit outlasts a power cut, and what is deleted is overwritten.
    connection.execute_batch(
        "PRAGMA synchronous = EXTRA; PRAGMA secure_delete = ON; PRAGMA foreign_keys = ON;",
    )?;
    let is_made = has_schema(&connection.transaction()?)?;
    match access {
        _ if is_made => Ok(connection),
        Access::Create => with_schema(connection),
        Access::Read | Access::Change => with_schema(Connection::open_in_memory()?),
    }
}

/// The schema has a small transaction of its own, so that the header is the first thing written.
fn with_schema(mut connection: Connection) -> Result<Connection> {
    let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    if !has_schema(&transaction)? {
        transaction.execute_batch(SCHEMA)?;
        transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
        transaction.pragma_update(None, "user_version", SCHEMA_VERSION)?;
    }
    transaction.commit()?;
    Ok(connection)
}

/// False for an empty file. Anything but that and our schema is refused.
fn has_schema(transaction: &Transaction<'_>) -> Result<bool> {
    let number = |name| transaction.pragma_query_value(None, name, |row| row.get::<_, i32>(0));
    // SQLite counts the changes of the schema in this.
    if number("schema_version")? == 0 {
        return Ok(false);
    }
    recognise(
        Some(number("application_id")?),
        Some(number("user_version")?),
    )?;
    Ok(true)
}

/// Whether the file exists and holds anything. One that is not ours is refused before SQLite sees
/// it, since merely opening a database can replay its journal.
fn look_at_header(path: &Path) -> Result<bool> {
    let file = match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(false),
        file => file?,
    };
    ensure!(file.is_file(), "it is not a file");
    let mut header = Vec::new();
    File::open(path)?
        .take(HEADER_BYTES)
        .read_to_end(&mut header)?;
    if header.is_empty() {
        return Ok(false);
    }
    let number = |at: usize| {
        let bytes = header.starts_with(MAGIC).then(|| header.get(at..))??;
        Some(i32::from_be_bytes(*bytes.first_chunk()?))
    };
    recognise(number(APPLICATION_ID_AT), number(USER_VERSION_AT))?;
    Ok(true)
}

fn recognise(application: Option<i32>, version: Option<i32>) -> Result<()> {
    let version = version
        .filter(|&version| version > 0 && application == Some(APPLICATION_ID))
        .context("it is not a history of bp's, and was left as it is")?;
    ensure!(
        version <= SCHEMA_VERSION,
        "a newer bp wrote it, with schema version {version}, and this one knows {SCHEMA_VERSION}: \
         it was left as it is"
    );
    Ok(())
}

/// A new folder is its owner's alone, since it will hold people's blood pressures.
fn make_folder(file: &Path) -> std::io::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder
        .recursive(true)
        .create(file.parent().unwrap_or(file))
}
