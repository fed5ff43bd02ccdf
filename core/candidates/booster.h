#pragma once

#include <memory>
#include <string>
#include <vector>

namespace bsps {

/// Rows for XGBoost. Missing values are NaN.
class TreeData {
public:
    TreeData(const std::vector<float>& values, std::size_t columns);

    /// "label", "weight" or "base_margin".
    void set(const char* field, const std::vector<double>& values);
    void* handle() const { return handle_.get(); }

private:
    std::unique_ptr<void, int (*)(void*)> handle_;
};

/// An XGBoost model on one thread, so that its result does not depend on the machine.
class Booster {
public:
    /// Predictions of `cached` data are kept up to date as trees are added.
    explicit Booster(const std::vector<const TreeData*>& cached = {});

    void set(const char* name, const std::string& value);
    void add_round(int round, const TreeData& training);
    /// On the link scale, with the data's base margin.
    std::vector<double> predict(const TreeData& data) const;
    std::string save() const;
    void load(const std::string& bytes);

private:
    std::unique_ptr<void, int (*)(void*)> handle_;
};

}  // namespace bsps
