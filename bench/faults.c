// Preloaded into the server to make writes and syncs fail, or to take syncs out.
// The file that $FAULTS names holds one rule or nothing: "skip-sync", "fail-sync" or "fail-write", and a glob for paths.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static int applies(const char *fault, int fd) {
    char rule[256] = {0}, link[64], path[4096] = {0};
    int file = open(getenv("FAULTS"), O_RDONLY);
    if (file < 0) return 0;
    ssize_t length = read(file, rule, sizeof rule - 1);
    close(file);
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    return length > 0 && strncmp(rule, fault, strlen(fault)) == 0 && readlink(link, path, sizeof path - 1) > 0
        && fnmatch(rule + strlen(fault) + 1, path, 0) == 0;
}

static int fail(void) {
    errno = EIO;
    return -1;
}

static int sync_by(long call, int fd) {
    return applies("skip-sync", fd) ? 0 : applies("fail-sync", fd) ? fail() : syscall(call, fd);
}

int fsync(int fd) { return sync_by(SYS_fsync, fd); }

int fdatasync(int fd) { return sync_by(SYS_fdatasync, fd); }

ssize_t write(int fd, const void *bytes, size_t count) {
    return applies("fail-write", fd) ? fail() : syscall(SYS_write, fd, bytes, count);
}

ssize_t pwrite64(int fd, const void *bytes, size_t count, off64_t offset) {
    return applies("fail-write", fd) ? fail() : syscall(SYS_pwrite64, fd, bytes, count, offset);
}
