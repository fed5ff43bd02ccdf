#ifndef _WIN32

#include <pthread.h>

#include <csignal>
#include <cstdlib>
#include <future>
#include <thread>

#include "core/base/system.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

/// Ends the process, with 0 if the signal was handled.
[[noreturn]] void interrupt_an_older_thread() {
    // ThreadSanitizer holds a signal back from a thread that waits in a way that it does not know, as on a latch.
    std::thread older([] { std::this_thread::sleep_for(std::chrono::hours(1)); });
    std::promise<void> handled;
    const os::Interrupts interrupts([&] { handled.set_value(); });
    pthread_kill(older.native_handle(), SIGINT);
    std::_Exit(handled.get_future().wait_for(std::chrono::seconds(30)) == std::future_status::ready ? 0 : 1);
}

TEST(Interrupts, AreHandledOnAThreadThatALibraryStartedEarlier) {
    GTEST_FLAG_SET(death_test_style, "threadsafe");
    EXPECT_EXIT(interrupt_an_older_thread(), testing::ExitedWithCode(0), "");
}

}  // namespace
}  // namespace bsps::test

#endif
