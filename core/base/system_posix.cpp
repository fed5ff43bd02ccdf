#include "core/base/system.h"

#ifndef _WIN32

#include <fcntl.h>
#include <iconv.h>
#include <malloc.h>
#include <semaphore.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <clocale>
#include <csignal>
#include <thread>

namespace bsps::os {

namespace fs = std::filesystem;

void set_up_process() {
    // A write past a size limit should fail like one to a full disk, not kill the process.
    std::signal(SIGXFSZ, SIG_IGN);
}

fs::path program_path() {
    std::error_code ignored;
    return fs::read_symlink("/proc/self/exe", ignored);
}

std::uint32_t process_id() {
    return getpid();
}

bool is_running(std::uint32_t process) {
    return kill(static_cast<pid_t>(process), 0) == 0 || errno != ESRCH;
}

std::string host_name() {
    std::array<char, 65> name{};
    gethostname(name.data(), name.size() - 1);
    return name.data();
}

bool errors_go_to_a_terminal() {
    return isatty(STDERR_FILENO) != 0;
}

namespace {

sem_t& interrupts_pending() {
    static sem_t pending;
    return pending;
}

}  // namespace

struct Interrupts::State {
    std::jthread listener;
};

/// A signal goes to any thread that has not blocked it, and a library such as OpenBLAS starts its own before `main`. So
/// a handler takes it on whichever thread, and wakes the listener.
Interrupts::Interrupts(std::function<void()> handle) : state_(std::make_unique<State>()) {
    sem_init(&interrupts_pending(), 0, 0);
    struct sigaction action {};
    action.sa_handler = [](int /*number*/) { sem_post(&interrupts_pending()); };
    action.sa_flags = SA_RESTART;
    for (const int number : {SIGINT, SIGTERM}) sigaction(number, &action, nullptr);
    state_->listener = std::jthread([handle = std::move(handle)](const std::stop_token& finished) {
        while (!finished.stop_requested()) {
            if (sem_wait(&interrupts_pending()) == 0 && !finished.stop_requested()) handle();
        }
    });
}

/// The handler stays, so that a late signal cannot cut the program's exit short.
Interrupts::~Interrupts() {
    state_->listener.request_stop();
    sem_post(&interrupts_pending());
}

void prefer_huge_pages(void* memory, std::size_t bytes) {
    madvise(memory, bytes, MADV_HUGEPAGE);
}

void release_free_memory() {
    malloc_trim(0);
}

fs::path absolute(const fs::path& path) {
    std::error_code ignored;
    return fs::absolute(path, ignored).lexically_normal();
}

fs::path resolved(const fs::path& path) {
    std::error_code error;
    const fs::path whole = fs::absolute(path, error);
    const fs::path real = fs::weakly_canonical(whole, error);
    return error ? whole : real;
}

bool can_read(const fs::path& file) {
    return access(file.c_str(), R_OK) == 0;
}

bool can_write_in(const fs::path& folder) {
    return access(folder.c_str(), W_OK) == 0;
}

void start_flushing(const fs::path& file) {
    const int handle = ::open(file.c_str(), O_RDONLY | O_CLOEXEC);
    if (handle < 0) return;
    sync_file_range(handle, 0, 0, SYNC_FILE_RANGE_WRITE);
    ::close(handle);
}

bool flush(const fs::path& path) {
    const int handle = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (handle < 0) return false;
    const bool flushed = fsync(handle) == 0 || errno == EINVAL;
    ::close(handle);
    return flushed;
}

void replace(const fs::path& file, const fs::path& name, std::error_code& error) {
    fs::rename(file, name, error);
}

fs::path make_private_folder(const fs::path& stem) {
    std::string name = stem.string() + "XXXXXX";
    return mkdtemp(name.data()) != nullptr ? name : "";
}

void* enter_plain_locale() {
    static locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
    return uselocale(plain);
}

void restore_locale(void* before) {
    uselocale(static_cast<locale_t>(before));
}

std::optional<Decoded> decode(std::string_view bytes, const std::string& encoding) {
    iconv_t raw = iconv_open("UTF-8", encoding.c_str());
    if (reinterpret_cast<std::intptr_t>(raw) == -1) return std::nullopt;
    const std::unique_ptr<void, int (*)(iconv_t)> converter(raw, iconv_close);
    Decoded result;
    std::string buffer(65536, '\0');
    char* input = const_cast<char*>(bytes.data());  // iconv only reads it
    std::size_t left = bytes.size();
    while (left > 0 && result.complete) {
        char* output = buffer.data();
        std::size_t room = buffer.size();
        result.complete = iconv(raw, &input, &left, &output, &room) != static_cast<std::size_t>(-1) || errno == E2BIG;
        result.text.append(buffer.data(), output);
    }
    return result;
}

}  // namespace bsps::os

#endif
