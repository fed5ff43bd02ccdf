#include "core/base/system.h"

#ifdef _WIN32

#include <fcntl.h>
#include <io.h>
#include <malloc.h>
#include <windows.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <mutex>
#include <random>

namespace bsps::os {
namespace {

namespace fs = std::filesystem;
using Handle = std::unique_ptr<void, decltype(&CloseHandle)>;
constexpr std::size_t longest_path = 32'768;

/// Sets errno if it fails.
Handle open(const fs::path& path, DWORD access) {
    HANDLE handle = CreateFileW(path.c_str(), access, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, nullptr,
                                OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, nullptr);
    if (handle != INVALID_HANDLE_VALUE) return {handle, CloseHandle};
    errno = GetLastError() == ERROR_SHARING_VIOLATION ? EBUSY : EACCES;
    return {nullptr, CloseHandle};
}

/// QGIS and PostGIS set these for their own versions of the libraries.
void use_installed_data() {
    const fs::path share = program_path().parent_path().parent_path() / "share";
    std::error_code ignored;
    if (!fs::exists(share / "proj", ignored)) return;
    _wputenv_s(L"PROJ_DATA", (share / "proj").c_str());
    _wputenv_s(L"GDAL_DATA", (share / "gdal").c_str());
    for (const wchar_t* name : {L"QT_PLUGIN_PATH", L"QT_QPA_PLATFORM_PLUGIN_PATH"}) _wputenv_s(name, L"");
}

std::mutex interrupt_mutex;
const std::function<void()>* interrupt_handler = nullptr;

BOOL WINAPI interrupted(DWORD event) {
    const std::scoped_lock lock(interrupt_mutex);
    if (interrupt_handler == nullptr || (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT)) return FALSE;
    (*interrupt_handler)();
    return TRUE;
}

}  // namespace

void set_up_process() {
    use_installed_data();
    // The console belongs to the shell that started this, and gets its code page back.
    static const UINT before = GetConsoleOutputCP();
    if (SetConsoleOutputCP(CP_UTF8) != FALSE) std::atexit([] { SetConsoleOutputCP(before); });
    for (std::FILE* stream : {stdout, stderr}) {
        const int number = _fileno(stream);
        if (number >= 0 && _isatty(number) == 0) _setmode(number, _O_BINARY);
    }
}

fs::path program_path() {
    std::wstring program(longest_path, L'\0');
    program.resize(GetModuleFileNameW(nullptr, program.data(), program.size()));
    return program;
}

std::uint32_t process_id() {
    return GetCurrentProcessId();
}

bool is_running(std::uint32_t process) {
    const Handle handle(OpenProcess(SYNCHRONIZE, FALSE, process), CloseHandle);
    return handle ? WaitForSingleObject(handle.get(), 0) == WAIT_TIMEOUT : GetLastError() != ERROR_INVALID_PARAMETER;
}

std::string host_name() {
    std::array<char, 4 * MAX_COMPUTERNAME_LENGTH + 1> name{};
    DWORD size = name.size();
    GetComputerNameA(name.data(), &size);
    return name.data();
}

/// Only one that takes the codes which redraw a line counts.
bool errors_go_to_a_terminal() {
    HANDLE console = GetStdHandle(STD_ERROR_HANDLE);
    DWORD mode = 0;
    return GetConsoleMode(console, &mode) != FALSE &&
           SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != FALSE;
}

struct Interrupts::State {
    std::function<void()> handle;
};

Interrupts::Interrupts(std::function<void()> handle) : state_(new State{std::move(handle)}) {
    interrupt_handler = &state_->handle;
    SetConsoleCtrlHandler(interrupted, TRUE);
}

Interrupts::~Interrupts() {
    const std::scoped_lock lock(interrupt_mutex);
    interrupt_handler = nullptr;
}

/// Large pages need a privilege that users do not have.
void prefer_huge_pages(void* /*memory*/, std::size_t /*bytes*/) {}

void release_free_memory() {
    _heapmin();
}

fs::path absolute(const fs::path& path) {
    std::wstring whole(longest_path, L'\0');
    const DWORD length = GetFullPathNameW(path.c_str(), whole.size(), whole.data(), nullptr);
    return length > 0 && length < whole.size() ? fs::path(whole.substr(0, length)) : path;
}

/// MinGW's library knows no symbolic links.
fs::path resolved(const fs::path& path) {
    return os::absolute(path);
}

bool can_read(const fs::path& file) {
    return open(file, GENERIC_READ) != nullptr;
}

bool can_write_in(const fs::path& folder) {
    return open(folder, FILE_ADD_SUBDIRECTORY) != nullptr;
}

/// Windows starts by itself.
void start_flushing(const fs::path& /*file*/) {}

bool flush(const fs::path& path) {
    std::error_code ignored;
    if (fs::is_directory(path, ignored)) return true;  // `replace` writes through
    const Handle file = open(path, GENERIC_WRITE);
    if (!file) return false;
    errno = EIO;
    return FlushFileBuffers(file.get()) != FALSE;
}

void replace(const fs::path& file, const fs::path& name, std::error_code& error) {
    // A virus scanner or an indexer holds a new file for a moment.
    for (int attempt = 0; attempt < 20; ++attempt) {
        if (attempt > 0) Sleep(50);
        error.clear();
        if (MoveFileExW(file.c_str(), name.c_str(), MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH) != FALSE)
            return;
        const DWORD code = GetLastError();
        error.assign(static_cast<int>(code), std::system_category());
        if (code != ERROR_ACCESS_DENIED && code != ERROR_SHARING_VIOLATION) return;
    }
}

/// It takes its parent's permissions, and each user has a temporary folder of their own.
fs::path make_private_folder(const fs::path& stem) {
    fs::path name = stem;
    std::random_device random;
    name += std::to_string(random()) + std::to_string(random());
    return CreateDirectoryW(name.c_str(), nullptr) != FALSE ? name : "";
}

/// Here Qt leaves the C library in the C locale.
void* enter_plain_locale() {
    return nullptr;
}

void restore_locale(void* /*before*/) {}

}  // namespace bsps::os

#endif
