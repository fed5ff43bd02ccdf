#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

/// What the operating systems do differently. Every string, in a path too, is UTF-8: on Windows a program's manifest
/// has to say so. A function that fails sets `error`, or else errno.
namespace bsps::os {

/// The first call of a program. It sets up the terminal, and on Windows points the libraries to the installed data.
void set_up_process();
/// The file of the running program.
std::filesystem::path program_path();
std::uint32_t process_id();
bool is_running(std::uint32_t process);
std::string host_name();
bool errors_go_to_a_terminal();

/// Calls a function on another thread at each Ctrl-C or request to end, while it lives. Create one at most.
class Interrupts {
public:
    explicit Interrupts(std::function<void()> handle);
    ~Interrupts();
    Interrupts(const Interrupts&) = delete;
    Interrupts& operator=(const Interrupts&) = delete;

private:
    struct State;
    std::unique_ptr<State> state_;
};

/// Only a hint.
void prefer_huge_pages(void* memory, std::size_t bytes);
/// Hands what has been freed back to the system. The allocator would keep it, scattered in pieces that do not suit the
/// next phase of a fit.
void release_free_memory();

/// Without . and .. in it. Use this and the next in place of the standard library's, which under MinGW turn
/// \\server\share into C:\server\share.
std::filesystem::path absolute(const std::filesystem::path& path);
/// The absolute path that a file's symbolic links lead to. The file need not exist.
std::filesystem::path resolved(const std::filesystem::path& path);

bool can_read(const std::filesystem::path& file);
bool can_write_in(const std::filesystem::path& folder);
/// Lets the disk start on what has been written to a file, so that flushing it later takes less time. Only a hint.
void start_flushing(const std::filesystem::path& file);
/// Waits until a file, or a folder's list of names, is on the disk.
bool flush(const std::filesystem::path& path);
/// Renames a file, in one step, over any that has the name.
void replace(const std::filesystem::path& file, const std::filesystem::path& name, std::error_code& error);
/// A new folder for this user alone, whose name is `stem` and a random ending. Empty if none can be made.
std::filesystem::path make_private_folder(const std::filesystem::path& stem);

/// Puts this thread in the C locale, and returns what `restore_locale` needs.
void* enter_plain_locale();
void restore_locale(void* before);

struct Decoded {
    std::string text;  ///< It goes at least to the start of the first faulty line.
    bool complete = true;
};
/// To UTF-8 from an encoding as iconv names it. Nothing if that is unknown.
std::optional<Decoded> decode(std::string_view bytes, const std::string& encoding);

}  // namespace bsps::os
