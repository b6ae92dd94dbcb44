//! What a call writes, so that a failure leaves no part of it and nothing is replaced by accident.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fmt, fs};

use same_file::Handle;
use shrink_table::{Cause, Message, Replacement, Setting};

use crate::error::{Error, Result};
use crate::write_ahead::WriteAhead;

const BUFFER_BYTES: usize = 1 << 16;

type Watcher<'a> = Box<dyn FnMut() -> io::Result<()> + 'a>;

/// A file to write. Any path converts to one.
///
/// A path gets its new contents in one step, once they are complete and on the disk. The file is no more readable than
/// the inputs of the call, and is refused if it is one of them.
pub struct Output<'a> {
    place: Place<'a>,
    name: Option<PathBuf>,
    force: bool,
    is_dated: bool,
    watcher: Watcher<'a>,
    note_temporary: fn(&Path),
}

enum Place<'a> {
    Path(PathBuf),
    File(fs::File),
    Writer(Box<dyn Write + 'a>),
}

impl<P: AsRef<Path>> From<P> for Output<'_> {
    fn from(path: P) -> Self {
        Self::new(Place::Path(path.as_ref().to_owned())).named(path)
    }
}

impl fmt::Debug for Output<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Output").field("name", &self.name).finish_non_exhaustive()
    }
}

impl<'a> Output<'a> {
    fn new(place: Place<'a>) -> Self {
        Self { place, name: None, force: true, is_dated: false, watcher: Box::new(|| Ok(())), note_temporary: |_| {} }
    }

    /// A file that is open already, such as a device, to be written where it stands.
    pub fn file(file: fs::File) -> Self {
        Self::new(Place::File(file))
    }

    /// Any writer, such as a `&mut Vec<u8>`. After an error, what it has been given is of no use.
    pub fn writer(writer: impl Write + 'a) -> Self {
        Self::new(Place::Writer(Box::new(writer)))
    }

    /// Sets the name that errors give it, and whose extension picks a format.
    #[must_use]
    pub fn named(self, name: impl AsRef<Path>) -> Self {
        Self { name: Some(name.as_ref().to_owned()), ..self }
    }

    /// Chooses whether a file that is at the path already is replaced, as it is by default.
    #[must_use]
    pub fn force(self, force: bool) -> Self {
        Self { force, ..self }
    }

    /// Gives the file at a path the modification time of the call's first input, as gzip does.
    #[must_use]
    pub fn dated_like_input(self) -> Self {
        Self { is_dated: true, ..self }
    }

    /// Calls `watcher` before each write, and before the file gets its name. It may end the call with an error.
    #[must_use]
    pub fn watched(self, watcher: impl FnMut() -> io::Result<()> + 'a) -> Self {
        Self { watcher: Box::new(watcher), ..self }
    }

    /// Tells `note` of the hidden file that is written first, on systems that have no files without a name. A program
    /// that is stopped by a signal should remove it.
    #[must_use]
    pub fn on_temporary(self, note: fn(&Path)) -> Self {
        Self { note_temporary: note, ..self }
    }

    /// Writes what `produce` makes of the `inputs`, with the same care as this crate's own calls take.
    ///
    /// # Errors
    ///
    /// That of `produce`, or if the output cannot be written.
    pub fn write<T, E: From<Error>>(
        self,
        inputs: &[&fs::File],
        produce: impl FnOnce(&mut dyn Write) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut draft = self.open(inputs)?;
        let made = produce(&mut draft.writer)?;
        publish([draft])?;
        Ok(made)
    }

    /// Where its path leads through any symbolic links, even if no file is there yet.
    pub fn real_path(&self) -> Option<PathBuf> {
        if let Place::Path(path) = &self.place { Some(Replacement::resolve(path)) } else { None }
    }

    pub(crate) fn name(&self) -> Option<&Path> {
        self.name.as_deref()
    }

    pub(crate) fn check_is_not(&self, other: &Self) -> Result<()> {
        let Some(path) = self.real_path().filter(|path| other.real_path().as_ref() == Some(path)) else {
            return Ok(());
        };
        let sentence = format!(
            "both outputs are the same file, {}: one file cannot hold them",
            self.name().unwrap_or(&path).display()
        );
        Err(Error::naming(self.name(), Cause::BadSetting, sentence))
    }

    pub(crate) fn open(self, inputs: &[&fs::File]) -> Result<Draft<'a>> {
        let Self { place, name, force, is_dated, watcher, note_temporary } = self;
        let label = Label(name);
        let (writer, replacement): (Box<dyn Write + 'a>, _) = match place {
            Place::Writer(writer) => (writer, None),
            Place::File(file) => {
                label.check_is_no_input(&file, inputs)?;
                (Box::new(file), None)
            }
            Place::Path(path) => {
                let replacement = label.replacement(&path, force, inputs)?;
                replacement.temporary_path().into_iter().for_each(note_temporary);
                let file = replacement.file().try_clone().map_err(|error| label.failure(error))?;
                (Box::new(WriteAhead::new(file)), Some(replacement))
            }
        };
        let modified = inputs.first().filter(|_| is_dated).and_then(|input| modification_time(input));
        let writer = BufWriter::with_capacity(BUFFER_BYTES, Sink { writer, label, watcher });
        Ok(Draft { writer, replacement, force, modified })
    }
}

/// A pipe has none that says anything of its data.
fn modification_time(file: &fs::File) -> Option<SystemTime> {
    file.metadata().ok().filter(fs::Metadata::is_file)?.modified().ok()
}

/// Says which file failed, since an error that comes back through the layers below could be the input's.
struct Label(Option<PathBuf>);

impl Label {
    fn error(&self, cause: Cause, words: impl FnOnce(String) -> Message) -> Error {
        let name = self.0.as_ref().map_or_else(|| "the output".to_owned(), |name| name.display().to_string());
        Error::naming(self.0.as_deref(), cause, words(name))
    }

    fn failure(&self, error: io::Error) -> Error {
        self.error(Cause::Io, |name| format!("cannot write {name}: {error}").into()).caused_by(error)
    }

    fn check_is_no_input(&self, file: &fs::File, inputs: &[&fs::File]) -> Result<()> {
        let identity = |file: &fs::File| Handle::from_file(file.try_clone().ok()?).ok();
        let own = identity(file).filter(|_| file.metadata().is_ok_and(|metadata| metadata.is_file()));
        if own.is_some() && inputs.iter().any(|input| identity(input) == own) {
            let words = |name| format!("{name} is the input itself, the same file: choose another output").into();
            return Err(self.error(Cause::BadSetting, words));
        }
        Ok(())
    }

    fn replacement(&self, path: &Path, force: bool, inputs: &[&fs::File]) -> Result<Replacement> {
        match fs::metadata(path) {
            // Renaming over a device or a pipe would destroy it.
            Ok(metadata) if !metadata.is_file() => {
                let words = |name| format!("cannot write {name}: it is not a regular file").into();
                return Err(self.error(Cause::BadSetting, words));
            }
            Ok(_) => {
                fs::File::open(path).iter().try_for_each(|file| self.check_is_no_input(file, inputs))?;
                if !force {
                    return Err(self.exists());
                }
            }
            Err(_) if path.to_string_lossy().ends_with(std::path::is_separator) => {
                return Err(self.failure(io::Error::new(io::ErrorKind::NotFound, "there is no such folder")));
            }
            Err(_) => {}
        }
        Replacement::create(path, inputs).map_err(|error| self.failure(error))
    }

    fn exists(&self) -> Error {
        let words = |name| {
            Message::joined([format!("{name} exists: use ").into(), Setting::Force.into(), " to replace it".into()])
        };
        self.error(Cause::Io, words).caused_by(io::ErrorKind::AlreadyExists.into())
    }
}

pub(crate) struct Sink<'a> {
    writer: Box<dyn Write + 'a>,
    label: Label,
    watcher: Watcher<'a>,
}

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        (self.watcher)().and_then(|()| self.writer.write(bytes)).map_err(|error| self.label.failure(error).into_io())
    }

    fn flush(&mut self) -> io::Result<()> {
        (self.watcher)().and_then(|()| self.writer.flush()).map_err(|error| self.label.failure(error).into_io())
    }
}

/// An output that does not have its name yet. Dropping it removes it.
pub(crate) struct Draft<'a> {
    pub(crate) writer: BufWriter<Sink<'a>>,
    /// Only a path has one.
    replacement: Option<Replacement>,
    force: bool,
    modified: Option<SystemTime>,
}

/// Names the drafts in this order, once all of them are on the disk.
pub(crate) fn publish<const N: usize>(drafts: [Draft<'_>; N]) -> Result<()> {
    let mut synced = Vec::new();
    for Draft { mut writer, replacement, force, modified } in drafts {
        writer.flush()?;
        let Sink { label, .. } = writer.into_parts().0;
        let Some(replacement) = replacement else { continue };
        if let Some(time) = modified {
            // Some file systems keep no times, and the data matters more.
            let _ = replacement.file().set_modified(time);
        }
        replacement.sync().map_err(|error| label.failure(error))?;
        synced.push((replacement, force, label));
    }
    synced
        .into_iter()
        .try_for_each(|(replacement, force, label)| replacement.commit(force).map_err(|error| label.failure(error)))
}
