//! Fetches the paper's files, and keeps only those that match their hashes.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use ureq::Agent;

use super::manifest::{Entry, git_blob_id};

/// The paper's files were published with Sim-Piece.
pub(crate) const PUBLISHED_AT: &str =
    "https://raw.githubusercontent.com/xkitsios/Sim-Piece/682932f40b3b91930b51793c403aed5eaa533992/src/test/resources";
/// More than the largest file holds even as text.
const MOST_BYTES: u64 = 256 << 20;
const PATIENCE: Option<Duration> = Some(Duration::from_secs(60));

#[allow(deprecated, reason = "ring lacks post-quantum secrecy, which public files do not need")]
pub(super) fn agent() -> Agent {
    // This fails only if a provider is already installed, which serves as well.
    rustls::crypto::ring::default_provider().install_default().ok();
    Agent::config_builder().timeout_connect(PATIENCE).timeout_per_read(PATIENCE).build().into()
}

/// Makes sure that `cache` holds the paper's file for each entry that has a hash.
pub(super) fn fill(cache: &Path, entries: &[Entry], address: &str, agent: &Agent) -> Result<()> {
    fs::create_dir_all(cache).with_context(|| format!("cannot create {}", cache.display()))?;
    for entry in entries {
        let (Some(wanted), path) = (&entry.git_blob_id, cache.join(entry.gzip_name())) else { continue };
        if fs::read(&path).is_ok_and(|bytes| entry.is_papers_file(&bytes)) {
            continue;
        }
        let url = format!("{}/{}", address.trim_end_matches('/'), entry.gzip_name());
        eprintln!("Fetching {url}");
        let bytes = fetch(agent, &url).with_context(|| format!("cannot fetch {url}"))?;
        let found = git_blob_id(&bytes);
        ensure!(found == *wanted, "{url} is not the paper's file: its git blob id is {found}, not {wanted}");
        store(&bytes, cache, &path).with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

fn fetch(agent: &Agent, url: &str) -> Result<Vec<u8>> {
    Ok(agent.get(url).call()?.body_mut().with_config().limit(MOST_BYTES).read_to_vec()?)
}

fn store(bytes: &[u8], folder: &Path, path: &Path) -> Result<()> {
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(bytes)?;
    file.persist(path)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader};
    use std::net::TcpListener;

    use super::*;

    const GOOD: &str = "200 OK\r\nContent-Length: 6\r\n\r\nhello\n";

    /// Fills `cache` from a loopback server that gives `response` to one request for the file.
    fn fill_from(cache: &Path, response: &'static str) -> Result<()> {
        let listener = TcpListener::bind("127.0.0.1:0")?;
        let address = format!("http://{}/files/", listener.local_addr()?);
        std::thread::spawn(move || {
            let (mut stream, _) = listener.accept().unwrap();
            let request: Vec<_> =
                BufReader::new(&stream).lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
            assert_eq!(request[0], "GET /files/Pinned.csv.gz HTTP/1.1");
            write!(stream, "HTTP/1.1 {response}").unwrap();
        });
        let entries = [
            Entry { name: "Unpublished".into(), ..Entry::default() },
            Entry { name: "Pinned".into(), git_blob_id: Some(git_blob_id(b"hello\n")), ..Entry::default() },
        ];
        fill(cache, &entries, &address, &Agent::config_builder().proxy(None).build().into())
    }

    #[test]
    fn a_file_is_fetched_once_and_again_when_its_copy_is_damaged() {
        let cache = tempfile::tempdir().unwrap();
        let path = cache.path().join("Pinned.csv.gz");
        fill_from(cache.path(), GOOD).unwrap();
        fill_from(cache.path(), "500 Asked Twice\r\n\r\n").unwrap();
        fs::write(&path, "damaged").unwrap();
        fill_from(cache.path(), GOOD).unwrap();
        assert_eq!(fs::read(path).unwrap(), b"hello\n");
    }

    #[test]
    fn a_wrong_missing_or_cut_file_is_reported_and_not_kept() {
        for (response, cause) in [
            ("200 OK\r\nContent-Length: 6\r\n\r\njello\n", "is not the paper's file"),
            ("404 Not Found\r\nContent-Length: 0\r\n\r\n", "404"),
            ("200 OK\r\nContent-Length: 6\r\n\r\nhel", "cannot fetch"),
        ] {
            let cache = tempfile::tempdir().unwrap();
            let message = format!("{:#}", fill_from(cache.path(), response).unwrap_err());
            assert!(message.contains("Pinned.csv.gz") && message.contains(cause), "{message}");
            assert_eq!(fs::read_dir(cache.path()).unwrap().count(), 0);
        }
    }
}
