//! The memory that Linux's control groups allow this process, in versions 1 and 2.

use std::path::{Component, Path, PathBuf};

#[derive(Clone, Copy, PartialEq)]
enum Version {
    One,
    Two,
}

/// Where a hierarchy of groups is shown.
struct Mount {
    version: Version,
    /// The group at the mount point. In a container it is often the container's own.
    top: PathBuf,
    point: PathBuf,
}

/// The tightest limit, in bytes, of the process's group and its ancestors. `root` is that of the file system.
pub fn memory_limit(root: &Path) -> Option<u64> {
    let [groups, mounts] = ["cgroup", "mountinfo"].map(|name| read(&root.join("proc/self").join(name)));
    let mounts: Vec<_> = mounts.lines().filter_map(Mount::parse).collect();
    let tightest = |version: Version| {
        let group = version.own_group(&groups);
        let shown = mounts.iter().filter(|mount| mount.version == version);
        let mut folders: Vec<_> = shown.filter_map(|mount| mount.folders(group?)).flatten().collect();
        if folders.is_empty() {
            folders.push(version.usual_folder().into());
        }
        folders.iter().filter_map(|folder| version.limit(&root.join(folder))).min()
    };
    [Version::One, Version::Two].into_iter().filter_map(tightest).min()
}

/// A file that cannot be read sets no limit.
fn read(path: &Path) -> String {
    String::from_utf8_lossy(&std::fs::read(path).unwrap_or_default()).into_owned()
}

fn lists_memory(controllers: &str) -> bool {
    controllers.split(',').any(|controller| controller == "memory")
}

impl Version {
    /// Each line of `groups` is `NUMBER:CONTROLLERS:GROUP`.
    fn own_group(self, groups: &str) -> Option<&Path> {
        groups.lines().find_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            let is_ours = if self == Self::One { lists_memory(controllers) } else { controllers.is_empty() };
            is_ours.then(|| Path::new(group))
        })
    }

    /// For a process whose group no mount shows by its name.
    fn usual_folder(self) -> &'static str {
        if self == Self::One { "sys/fs/cgroup/memory" } else { "sys/fs/cgroup" }
    }

    fn limit(self, folder: &Path) -> Option<u64> {
        let number = |text: &str| text.trim().parse::<u64>().ok();
        if self == Self::Two {
            return number(&read(&folder.join("memory.max")));
        }
        // This one also covers the ancestors that a container cannot see.
        let statistics = read(&folder.join("memory.stat"));
        let inherited = statistics.lines().find_map(|line| number(line.strip_prefix("hierarchical_memory_limit ")?));
        number(&read(&folder.join("memory.limit_in_bytes"))).into_iter().chain(inherited).min()
    }
}

impl Mount {
    /// Reads `ID PARENT DEVICE TOP POINT ... - TYPE SOURCE OPTIONS`.
    fn parse(line: &str) -> Option<Self> {
        let (place, system) = line.split_once(" - ")?;
        let version = match system.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => Version::Two,
            ["cgroup", _, options, ..] if lists_memory(options) => Version::One,
            _ => return None,
        };
        let mut paths = place.split(' ').skip(3).map(unescaped);
        Some(Self { version, top: paths.next()?.into(), point: paths.next()?.trim_start_matches('/').into() })
    }

    /// The folders of `group` and of its ancestors, if it is shown here.
    fn folders(&self, group: &Path) -> Option<Vec<PathBuf>> {
        let below = group.strip_prefix(&self.top).ok()?;
        let is_inside = below.components().all(|part| part != Component::ParentDir);
        is_inside.then(|| below.ancestors().map(|ancestor| self.point.join(ancestor)).collect())
    }
}

/// The kernel writes these four characters of a mount's path in octal.
fn unescaped(path: &str) -> String {
    path.replace("\\040", " ").replace("\\011", "\t").replace("\\012", "\n").replace("\\134", "\\")
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    const TWO: &str = "30 23 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n";

    /// The limit on a mock system with these files under `/sys/fs/cgroup`.
    fn limit(groups: &str, mounts: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let write = |folder: &str, name: &str, text: &str| {
            let path = root.path().join(folder).join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, format!("{text}\n")).unwrap();
        };
        write("proc/self", "cgroup", groups);
        write("proc/self", "mountinfo", mounts);
        files.iter().for_each(|(name, text)| write("sys/fs/cgroup", name, text));
        memory_limit(root.path())
    }

    #[test]
    fn the_tightest_of_the_group_and_its_ancestors_counts() {
        let files = [
            ("a/memory.max", "500"),
            ("a/b/memory.max", "max"),
            ("a/b/c/memory.max", "900"),
            ("a/x:y/memory.max", "7"),
        ];
        assert_eq!(limit("0::/a/b/c", TWO, &files), Some(500));
        assert_eq!(limit("0::/a/x:y", TWO, &files), Some(7));
        assert_eq!(limit("0::/", TWO, &files), None);
    }

    #[test]
    fn version_one_is_found_by_its_controller() {
        let mounts = "33 32 0:30 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n\
            36 32 0:33 / /sys/fs/cgroup/both rw - cgroup cgroup rw,blkio,memory\n\
            42 32 0:39 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw";
        let files = [
            ("both/memory.limit_in_bytes", "9223372036854771712"),
            ("both/job/memory.limit_in_bytes", "300"),
            ("both/other/memory.limit_in_bytes", "5"),
        ];
        assert_eq!(limit("5:cpu:/other\n4:blkio,memory:/job\n0::/", mounts, &files), Some(300));
    }

    #[test]
    fn a_container_sees_its_own_group_at_the_mount_point() {
        let mounts = "36 32 0:33 /pod\\0401/a\\134x2db /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n\
            37 32 0:33 /pod\\0402 /sys/fs/cgroup/neighbour ro - cgroup cgroup rw,memory";
        let mut files = vec![
            ("memory/memory.limit_in_bytes", "800"),
            ("memory/job/memory.limit_in_bytes", "600"),
            ("neighbour/memory.limit_in_bytes", "5"),
        ];
        assert_eq!(limit("4:memory:/pod 1/a\\x2db", mounts, &files), Some(800));
        assert_eq!(limit("4:memory:/pod 1/a\\x2db/job", mounts, &files), Some(600));
        files.push(("memory/memory.stat", "cache 1\nhierarchical_memory_limit 400"));
        assert_eq!(limit("4:memory:/pod 1/a\\x2db/job", mounts, &files), Some(400));
    }

    #[test]
    fn a_group_that_is_not_shown_has_the_limit_at_the_usual_place() {
        let files = [("memory.max", "700"), ("../outside/memory.max", "5")];
        assert_eq!(limit("0::/../outside", TWO, &files), Some(700));
        assert_eq!(limit("", "damaged - line", &files), Some(700));
    }
}
