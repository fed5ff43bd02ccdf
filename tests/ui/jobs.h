#pragma once

#include <functional>
#include <string>

#include "tests/ui/driver.h"

namespace bsps::test {

/// The tutorial's jobs, by mouse, from the start page. Each writes what it hands in to `folder`.
struct Jobs {
    Driver& user;
    std::string folder;
    /// Told of each step, while it is on screen.
    std::function<void(const std::string& step)> seen = [](const std::string&) {};

    void habitat() const;
    /// Goes on from the habitat map to slides, a report and a figure of all the weights.
    void board() const;
    void prices() const;
    /// A surface of the price of a typical house, and one house explained on one page.
    void council() const;
    void soil() const;
    /// From boreholes to a plan, the amounts above a limit and the next holes, and then five more results.
    void site() const;
    void rain() const;

private:
    void set_up_rain() const;
    void update_site() const;
    void show(const std::string& step) const;
    void open(const std::string& file) const;
    void save(const QString& opener, const std::string& file) const;
    void save_raster(const QString& opener, const std::string& file, const QString& cell = {}) const;
    void save_figure(const std::string& file, const QString& width) const;
};

}  // namespace bsps::test
