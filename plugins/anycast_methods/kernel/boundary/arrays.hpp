// What crosses the boundary to Python: arrays that carry their name and type. Both sides look
// them up by name, so neither knows an order. arrays.py is the other half.
#pragma once
#include <cstdint>
#include <cstring>
#include <deque>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include "../model/basics.hpp"

struct NamedArray {
    const char* name;
    char type;  // the code of Python's `array` module
    size_t size;
    const void* data;
};

// A list of lists travels as all the items, and the lists' sizes under this suffix.
constexpr const char* SIZES = ".sizes";

// The arguments of one call. Asking for one that is missing, or of another type, throws.
class Arguments {
public:
    Arguments(const NamedArray* arrays, size_t count) : arrays(arrays, arrays + count) {}

    Ints ints(const std::string& name) const { return copy<int>(name, 'i'); }
    Reals reals(const std::string& name) const { return copy<double>(name, 'd'); }
    double real(const std::string& name) const { return reals(name).at(0); }
    int64_t whole(const std::string& name) const { return copy<int64_t>(name, 'q').at(0); }

    // The single reals whose names start so, by the rest of their names.
    std::map<std::string, double> reals_under(const std::string& prefix) const {
        std::map<std::string, double> found;
        for (const NamedArray& array : arrays) {
            std::string name = array.name;
            if (name.rfind(prefix, 0) == 0) found[name.substr(prefix.size())] = real(name);
        }
        return found;
    }

    std::vector<Ints> lists(const std::string& name) const {
        Ints items = ints(name);
        std::vector<Ints> result;
        auto next = items.begin();
        for (int size : ints(name + SIZES)) {
            result.emplace_back(next, next + size);
            next += size;
        }
        return result;
    }

private:
    std::vector<NamedArray> arrays;

    template <class Item>
    std::vector<Item> copy(const std::string& name, char type) const {
        for (const NamedArray& array : arrays) {
            if (name == array.name && array.type == type) {
                const Item* first = static_cast<const Item*>(array.data);
                return std::vector<Item>(first, first + array.size);
            }
        }
        throw std::invalid_argument("no array '" + name + "' of type '" + type + "'");
    }
};

// The results of one call. It owns the memory that Python then reads.
class Results {
public:
    std::vector<NamedArray> arrays;

    void ints(const std::string& name, Ints items) { keep(name, 'i', int_data, std::move(items)); }
    void reals(const std::string& name, Reals items) {
        keep(name, 'd', real_data, std::move(items));
    }
    void real(const std::string& name, double value) { reals(name, {value}); }

    void lists(const std::string& name, const std::vector<Ints>& lists) {
        Ints items;
        Ints sizes;
        for (const Ints& list : lists) {
            items.insert(items.end(), list.begin(), list.end());
            sizes.push_back(list.size());
        }
        ints(name, std::move(items));
        ints(name + SIZES, std::move(sizes));
    }

private:
    // Deques, because their members stay in place as they grow.
    std::deque<std::string> names;
    std::deque<Ints> int_data;
    std::deque<Reals> real_data;

    template <class Items>
    void keep(const std::string& name, char type, std::deque<Items>& store, Items items) {
        names.push_back(name);
        store.push_back(std::move(items));
        arrays.push_back({names.back().c_str(), type, store.back().size(), store.back().data()});
    }
};
