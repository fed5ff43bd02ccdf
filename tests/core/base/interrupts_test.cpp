#ifndef _WIN32

#include <pthread.h>

#include <csignal>
#include <cstdlib>
#include <future>
#include <latch>
#include <thread>

#include "core/base/system.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

/// Ends the process, with 0 if the signal was handled.
[[noreturn]] void interrupt_an_older_thread() {
    std::latch never(1);
    std::thread older([&] { never.wait(); });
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
