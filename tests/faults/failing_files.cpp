// A library to preload into a program, in which one call that changes files then fails as on a full disk. BSPS_FAIL_AT
// says which, counting from 1, and the file that BSPS_FAILED names is created when it has failed.
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <string>

namespace {

bool is_time_to_fail() {
    static std::atomic<int> calls = 0;
    const char* wanted = std::getenv("BSPS_FAIL_AT");
    const char* sign = std::getenv("BSPS_FAILED");
    if (wanted == nullptr || sign == nullptr || ++calls != std::stoi(wanted)) return false;
    close(creat(sign, S_IRUSR | S_IWUSR));
    errno = ENOSPC;
    return true;
}

template <class Result, class... Arguments>
Result call_or_fail(const char* name, Result failure, Arguments... arguments) {
    if (is_time_to_fail()) return failure;
    return reinterpret_cast<Result (*)(Arguments...)>(dlsym(RTLD_NEXT, name))(arguments...);
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved
extern "C" {
int rename(const char* from, const char* to) noexcept {
    return call_or_fail("rename", -1, from, to);
}
int mkdir(const char* path, mode_t mode) noexcept {
    return call_or_fail("mkdir", -1, path, mode);
}
char* mkdtemp(char* pattern) noexcept {
    return call_or_fail<char*>("mkdtemp", nullptr, pattern);
}
int fchmodat(int folder, const char* path, mode_t mode, int flags) noexcept {
    return call_or_fail("fchmodat", -1, folder, path, mode, flags);
}
int fsync(int file) {
    return call_or_fail("fsync", -1, file);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
