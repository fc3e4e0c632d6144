// Preloaded into the game, this makes its disk misbehave from the call numbered FAULT_AT on. The calls counted are
// those by which SQLite and the standard library change files. FAULT says how:
//
//   kill   the process is killed before the call
//   tear   it is killed halfway through the call
//   full   that call and the next FAULT_LENGTH - 1 fail, as on a full disk
//   error  likewise, as on a failing one
//
// Apart from that, reads of w.cubelet fail for as long as the file named by UNREADABLE_WHILE exists.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

static int is_fault(const char *kind) { return !strcmp(getenv("FAULT"), kind); }

// Counts a call, and tells whether the fault applies to it.
static int is_hit(void) {
  static atomic_long calls;
  if (!getenv("FAULT")) return 0;
  long since = atomic_fetch_add(&calls, 1) - atol(getenv("FAULT_AT"));
  return since >= 0 && since < atol(getenv("FAULT_LENGTH"));
}

static int fail(void) {
  static const char mark[] = "fault injected\n";
  (void)!write(STDERR_FILENO, mark, sizeof mark - 1);
  if (is_fault("kill") || is_fault("tear")) raise(SIGKILL);
  errno = is_fault("full") ? ENOSPC : EIO;
  return -1;
}

ssize_t pwrite64(int file, const void *bytes, size_t count, off64_t offset) {
  if (!is_hit()) return REAL(pwrite64)(file, bytes, count, offset);
  if (is_fault("tear")) (void)!REAL(pwrite64)(file, bytes, count / 2, offset);
  return fail();
}

ssize_t pread64(int file, void *bytes, size_t count, off64_t offset) {
  const char *trigger = getenv("UNREADABLE_WHILE");
  if (trigger && !access(trigger, F_OK)) {
    char link[64], path[4096] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    if (readlink(link, path, sizeof path - 1) > 0 && strstr(path, "/w.cubelet")) return errno = EIO, -1;
  }
  return REAL(pread64)(file, bytes, count, offset);
}

int fsync(int file) { return is_hit() ? fail() : REAL(fsync)(file); }
int fdatasync(int file) { return is_hit() ? fail() : REAL(fdatasync)(file); }
int ftruncate64(int file, off64_t length) { return is_hit() ? fail() : REAL(ftruncate64)(file, length); }
int unlink(const char *path) { return is_hit() ? fail() : REAL(unlink)(path); }
