//! Confines this process and then turns it into the JVM. Landlock limits its files, and seccomp its
//! system calls. Both outlast `exec`, and neither can be undone.

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitCode};

/// The first argument of an `eqmut` that is to do this.
pub const CONFINING_COMMAND: &str = "confined-jvm";

/// The arguments are what may be read, `--`, and the command. Only the current folder may be written.
pub fn run_confined(arguments: impl Iterator<Item = OsString>) -> ExitCode {
    let mut arguments = arguments;
    let readable: Vec<_> = arguments.by_ref().take_while(|argument| argument != "--").collect();
    let program = arguments.next().unwrap_or_default();
    match kernel::confine(&readable) {
        Ok(()) => {
            eprintln!("{}: {}", program.display(), Command::new(&program).args(arguments).exec())
        }
        Err(cause) => eprintln!(
            "it cannot be confined here, since {cause}; `--jvm unconfined` runs the code with all \
             your rights"
        ),
    }
    ExitCode::FAILURE
}

#[cfg(not(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64"))))]
mod kernel {
    pub fn confine(_: &[std::ffi::OsString]) -> Result<(), String> {
        Err("that needs Linux on x86-64 or AArch64".into())
    }
}

#[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
mod kernel {
    use std::collections::BTreeMap;
    use std::error::Error;
    use std::ffi::OsString;

    use landlock::{
        ABI, Access, AccessFs, Ruleset, RulesetAttr, RulesetCreatedAttr, RulesetStatus, Scope,
        path_beneath_rules,
    };
    use libc::*;
    use seccompiler::SeccompCmpOp::{self, Eq, MaskedEq};
    use seccompiler::{
        BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCondition, SeccompFilter, SeccompRule,
    };

    const LARGEST_FILE: u64 = 64 << 20;

    /// What a JVM reads. Of `/proc` it gets no other process, since that has its environment.
    const SYSTEM_PATHS: [&str; 17] = [
        "/usr",
        "/lib",
        "/lib64",
        "/etc",
        "/nix/store",
        "/sys/devices/system",
        "/sys/fs/cgroup",
        "/sys/kernel/mm",
        "/proc/self",
        "/proc/cgroups",
        "/proc/cpuinfo",
        "/proc/meminfo",
        "/proc/stat",
        "/proc/sys/vm",
        "/dev/random",
        "/dev/urandom",
        "/dev/null",
    ];

    /// These act on the process itself, or on files, which Landlock guards. It does not guard a file's
    /// mode, owner, times and attributes, so the calls that change those are not here.
    #[rustfmt::skip]
    const HARMLESS: &[c_long] = &[
        SYS_brk, SYS_clock_getres, SYS_clock_gettime, SYS_clock_nanosleep, SYS_close, SYS_dup,
        SYS_dup3, SYS_epoll_create1, SYS_epoll_ctl, SYS_epoll_pwait, SYS_eventfd2, SYS_execve,
        SYS_exit, SYS_exit_group, SYS_faccessat, SYS_faccessat2, SYS_fchdir, SYS_fdatasync,
        SYS_fstat, SYS_fstatfs, SYS_fsync, SYS_ftruncate, SYS_futex, SYS_getcpu, SYS_getcwd,
        SYS_getdents64, SYS_getegid, SYS_geteuid, SYS_getgid, SYS_getpid, SYS_getppid,
        SYS_getpriority, SYS_getrandom, SYS_getrusage, SYS_gettid, SYS_gettimeofday, SYS_getuid,
        SYS_lseek, SYS_madvise, SYS_membarrier, SYS_mincore, SYS_mkdirat, SYS_mmap, SYS_mprotect,
        SYS_mremap, SYS_msync, SYS_munmap, SYS_nanosleep, SYS_newfstatat, SYS_pipe2, SYS_ppoll,
        SYS_pread64, SYS_pselect6, SYS_pwrite64, SYS_read, SYS_readlinkat, SYS_readv,
        SYS_restart_syscall, SYS_rseq, SYS_rt_sigaction, SYS_rt_sigprocmask, SYS_rt_sigreturn,
        SYS_rt_sigsuspend, SYS_sched_getaffinity, SYS_sched_yield, SYS_set_robust_list,
        SYS_set_tid_address, SYS_sigaltstack, SYS_statfs, SYS_statx, SYS_sysinfo, SYS_times,
        SYS_uname, SYS_unlinkat, SYS_write, SYS_writev,
    ];
    #[cfg(target_arch = "x86_64")]
    #[rustfmt::skip]
    const OLDER_FORMS: &[c_long] = &[
        SYS_access, SYS_arch_prctl, SYS_dup2, SYS_epoll_wait, SYS_getrlimit, SYS_lstat, SYS_mkdir,
        SYS_pipe, SYS_poll, SYS_readlink, SYS_rename, SYS_rmdir, SYS_stat, SYS_time, SYS_unlink,
    ];
    #[cfg(target_arch = "aarch64")]
    const OLDER_FORMS: &[c_long] = &[SYS_renameat2];

    pub fn confine(readable: &[OsString]) -> Result<(), String> {
        crate::solver::limit_file_size(LARGEST_FILE);
        match limit_files(readable) {
            Ok(RulesetStatus::NotEnforced) => return Err("the kernel has no Landlock".into()),
            Ok(_) => {}
            Err(cause) => return Err(format!("Landlock failed ({cause})")),
        }
        limit_system_calls().map_err(|cause| format!("seccomp failed ({cause})"))
    }

    /// What later versions of Landlock add is also denied by seccomp, so the first is enough.
    fn limit_files(readable: &[OsString]) -> Result<RulesetStatus, landlock::RulesetError> {
        let abi = ABI::V6;
        let (read, all) = (AccessFs::from_read(abi), AccessFs::from_all(abi));
        let ruleset =
            Ruleset::default().handle_access(all)?.scope(Scope::from_all(abi))?.create()?;
        let status = ruleset
            .add_rules(path_beneath_rules(SYSTEM_PATHS, read))?
            .add_rules(path_beneath_rules(readable, read))?
            .add_rules(path_beneath_rules(["/dev/null"], AccessFs::WriteFile))?
            .add_rules(path_beneath_rules(["."], all & !AccessFs::Execute))?
            .restrict_self()?;
        Ok(status.ruleset)
    }

    fn limit_system_calls() -> Result<(), Box<dyn Error>> {
        let when = |index: u8, test: SeccompCmpOp, value: c_int| {
            let condition =
                SeccompCondition::new(index, SeccompCmpArgLen::Dword, test, value as u64);
            SeccompRule::new(vec![condition?])
        };
        let one_of = |index: u8, values: &[c_int]| -> Result<Vec<_>, _> {
            values.iter().map(|&value| when(index, Eq, value)).collect()
        };
        let has = |index, mask: c_int, value| when(index, MaskedEq(mask as u64), value);
        let own_id = std::process::id() as c_int;
        let mut rules: BTreeMap<c_long, Vec<SeccompRule>> =
            HARMLESS.iter().chain(OLDER_FORMS).map(|&call| (call, Vec::new())).collect();
        let commands = [F_DUPFD, F_DUPFD_CLOEXEC, F_GETFD, F_SETFD, F_GETFL, F_SETFL];
        // Before its third version, Landlock let a file that is opened for reading be truncated.
        let opens = [has(2, O_TRUNC, 0)?, has(2, O_ACCMODE, O_WRONLY)?, has(2, O_ACCMODE, O_RDWR)?];
        rules.extend([
            (SYS_clone, vec![has(0, CLONE_THREAD, CLONE_THREAD)?]),
            (SYS_tgkill, one_of(0, &[own_id])?),
            (SYS_prlimit64, one_of(0, &[0, own_id])?),
            (SYS_prctl, one_of(0, &[PR_SET_NAME, PR_GET_NAME])?),
            (SYS_fcntl, one_of(1, &commands)?),
            (SYS_ioctl, one_of(1, &[FIONREAD as c_int])?),
            (SYS_openat, opens.into()),
            // The JDK's file channels need a connected pair, which can reach nothing else.
            (SYS_socketpair, vec![has(1, 0xF, SOCK_STREAM)?]),
        ]);
        // This error makes the C library fall back from `clone3`, whose flags seccomp cannot see.
        let denial = SeccompAction::Errno(ENOSYS as u32);
        let machine = std::env::consts::ARCH.try_into()?;
        let filter = SeccompFilter::new(rules, denial, SeccompAction::Allow, machine)?;
        Ok(seccompiler::apply_filter(&BpfProgram::try_from(filter)?)?)
    }
}
