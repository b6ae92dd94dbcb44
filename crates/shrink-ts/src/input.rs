//! What a call reads.

use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use shrink_table::Cause;

use crate::error::{About, Error, Result};

pub(crate) trait Seekable: Read + Seek + Send {}
impl<T: Read + Seek + Send> Seekable for T {}

type Watcher<'a> = Box<dyn FnMut(u64, Option<u64>) -> io::Result<()> + Send + 'a>;

/// A file to read. Any path converts to one.
pub struct Input<'a> {
    place: Place<'a>,
    name: Option<PathBuf>,
    watcher: Watcher<'a>,
}

enum Place<'a> {
    Path(PathBuf),
    File(fs::File),
    Pipe(fs::File),
    Reader(Box<dyn Seekable + 'a>),
}

impl<P: AsRef<Path>> From<P> for Input<'_> {
    fn from(path: P) -> Self {
        Self::new(Place::Path(path.as_ref().to_owned())).named(path)
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("name", &self.name).finish_non_exhaustive()
    }
}

impl<'a> Input<'a> {
    fn new(place: Place<'a>) -> Self {
        Self { place, name: None, watcher: Box::new(|_, _| Ok(())) }
    }

    /// All of a file that is open already.
    pub fn file(file: fs::File) -> Self {
        Self::new(Place::File(file))
    }

    /// A file that is read once, from where it stands, as standard input is. A call that needs several passes first
    /// copies it to a temporary file.
    pub fn pipe(file: fs::File) -> Self {
        Self::new(Place::Pipe(file))
    }

    /// All that `reader` holds, such as bytes in a [`Cursor`](io::Cursor).
    pub fn reader(reader: impl Read + Seek + Send + 'a) -> Self {
        Self::new(Place::Reader(Box::new(reader)))
    }

    /// Sets the name that errors give it.
    #[must_use]
    pub fn named(self, name: impl AsRef<Path>) -> Self {
        Self { name: Some(name.as_ref().to_owned()), ..self }
    }

    /// Calls `watcher` after each read, with the position and, if it is known, the length. It may show progress, or end
    /// the call with an error.
    #[must_use]
    pub fn watched(self, watcher: impl FnMut(u64, Option<u64>) -> io::Result<()> + Send + 'a) -> Self {
        Self { watcher: Box::new(watcher), ..self }
    }

    pub(crate) fn open(self) -> Result<Opened<'a>> {
        let Self { place, name, watcher } = self;
        let of_file = |file: fs::File| file.metadata().map(|metadata| (file, metadata.is_file()));
        let (file, is_regular) = match place {
            Place::Reader(reader) => {
                return Ok(Opened { origin: Origin { name, file: None }, reader, can_seek: true, watcher });
            }
            Place::Path(path) => fs::File::open(&path).and_then(of_file).map_err(|error| {
                let name = name.as_deref().unwrap_or(&path);
                Error::naming(Some(name), Cause::Io, format!("cannot open {}: {error}", name.display()))
                    .caused_by(error)
            })?,
            Place::File(file) => of_file(file).about(name.as_deref())?,
            Place::Pipe(file) => (file, false),
        };
        let reader = Box::new(file.try_clone().about(name.as_deref())?);
        Ok(Opened { origin: Origin { name, file: Some(file) }, reader, can_seek: is_regular, watcher })
    }
}

/// Where data comes from.
#[derive(Debug, Default)]
pub(crate) struct Origin {
    pub(crate) name: Option<PathBuf>,
    pub(crate) file: Option<fs::File>,
}

impl Origin {
    pub(crate) fn name(&self) -> Option<&Path> {
        self.name.as_deref()
    }
}

pub(crate) struct Opened<'a> {
    origin: Origin,
    reader: Box<dyn Seekable + 'a>,
    can_seek: bool,
    watcher: Watcher<'a>,
}

impl<'a> Opened<'a> {
    pub(crate) fn can_seek(&self) -> bool {
        self.can_seek
    }

    pub(crate) fn origin(&self) -> Result<Origin> {
        let file = self.origin.file.as_ref().map(fs::File::try_clone).transpose().about(self.origin.name())?;
        Ok(Origin { name: self.origin.name.clone(), file })
    }

    /// An append rewrites the end of the file. Not every file system has locks.
    pub(crate) fn wait_for_appends(self) -> Self {
        if let Some(file) = self.origin.file.as_ref().filter(|_| self.can_seek) {
            let _ = file.lock_shared();
        }
        self
    }

    /// For one pass.
    pub(crate) fn into_stream(self) -> (Origin, Watched<'a>) {
        (self.origin, Watched { reader: self.reader, position: 0, length: None, watcher: self.watcher })
    }

    /// For any number of passes.
    pub(crate) fn into_seekable(mut self) -> Result<(Origin, Watched<'a>)> {
        if !self.can_seek {
            let copy = spool(&mut self.reader).map_err(|error| {
                Error::new(Cause::Io, format!("cannot copy it to a temporary file: {error}")).caused_by(error)
            });
            self.reader = Box::new(copy.about(self.origin.name())?);
        }
        let (origin, mut watched) = self.into_stream();
        watched.length = Some(watched.seek(SeekFrom::End(0)).about(origin.name())?);
        watched.rewind().about(origin.name())?;
        Ok((origin, watched))
    }
}

fn spool(pipe: &mut impl Read) -> io::Result<fs::File> {
    let mut copy = tempfile::tempfile()?;
    io::copy(pipe, &mut copy)?;
    Ok(copy)
}

pub(crate) struct Watched<'a> {
    reader: Box<dyn Seekable + 'a>,
    position: u64,
    pub(crate) length: Option<u64>,
    watcher: Watcher<'a>,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.position += count as u64;
        (self.watcher)(self.position, self.length)?;
        Ok(count)
    }
}

impl Seek for Watched<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.position = self.reader.seek(target)?;
        Ok(self.position)
    }
}
