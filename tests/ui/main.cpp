#include <gtest/gtest.h>

#include "tests/ui/driver.h"

int main(int argc, char** argv) {
    testing::InitGoogleTest(&argc, argv);
    const bsps::test::Session session(argc, argv);
    return RUN_ALL_TESTS();
}
