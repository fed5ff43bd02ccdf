#pragma once

#include "core/analysis/sheet.h"
#include "core/project/result_table.h"
#include "core/project/view.h"

namespace bsps {

/// The flags that ask for something on the command line, for the commands that repeat an export.
class Flags {
public:
    Flags() = default;
    /// Each leaves out a flag that has no value.
    Flags& add(const std::string& flag, const std::string& value);
    Flags& add(const std::string& flag, std::optional<double> value);
    Flags& add(const RasterLayout& layout);
    Flags& add(const RasterInputs& inputs);
    Flags& add(const When& when);
    Flags& add(const Extras& extras);
    Flags& add(const AreaPlan& plan);
    Flags& add(const Amounts& amounts);
    Flags& add(const SamplingPlan& plan);
    Flags& add(const Questions& questions);
    Flags& add(const std::optional<Extent>& extent);
    /// For `bsps figure`. The limit or cutoff is the slide's own, if it has one.
    Flags& add(const Slide& slide, const Run& run, Questions questions);
    Flags& add_word(const std::string& word);

    const std::vector<std::string>& words() const { return words_; }

private:
    std::vector<std::string> words_;
};

}  // namespace bsps
