// The operations of states/ that Python calls. state_engine.py documents each.
#pragma once
#include "../states/balancer.hpp"
#include "../states/buyer.hpp"
#include "../states/melter.hpp"
#include "../states/settler.hpp"
#include "state_translation.hpp"

namespace states {

class Engine {
public:
    Engine(const Arguments& in, const Model& model)
        : rules(read_rules(in, model)), search(rules), cuts(rules) {}

    void add_cuts(const Arguments& in, Results&) {
        std::vector<Ints> resources = in.lists("cut_resources");
        Reals units = in.reals("cut_units");
        for (size_t i = 0; i < units.size(); ++i) cuts.add({resources[i], units[i]});
    }

    void buy(const Arguments& in, Results& out) {
        Random random(in.whole("seed"));
        Routing routing(rules);
        int stuck = Rebuilder(routing, search, random).lay_out(read_layout(in, rules));
        out.ints("stuck_demand", {stuck});
        if (stuck >= 0) return;
        Buyer buyer(routing, search, cuts, random);
        if (int64_t steps = in.whole("melting"); steps > 0) {
            double heat = in.real("melting_heat") * buyer.typical_step();
            Melter(routing, search, random)
                .cool({steps, in.real("hardness"), heat, in.real("blur")});
        }
        buyer.fit(in.reals("capacity"), in.whole("patience"));
        PricedLayout best = buyer.anneal(read_schedule(in), in.whole("trial_patience"));
        out.real("cost", best.price);
        out.real("overflow", best.overflow);
        write_plan(out, best.layout);
    }

    void settle(const Arguments& in, Results& out) {
        Random random(in.whole("seed"));
        Routing routing(rules);
        Rebuilder(routing, search, random).lay_out(read_layout(in, rules));
        Layout earlier = read_layout(in, rules, "earlier");
        Settler settler(routing, search, random, in.reals("capacity"), earlier);
        settler.bring_home(in.whole("passes"));
        settler.shorten();
        write_plan(out, routing.layout);
    }

    void start_relaxation(const Arguments& in, Results&) {
        balancer = std::make_unique<Balancer>(rules, search, read_layout(in, rules));
    }

    void relax(const Arguments& in, Results& out) {
        balancer->stiffen(in.real("softness"));
        balancer->sweep(in.whole("sweeps"), in.whole("diverts"), in.real("dust"));
        Proof proof = balancer->prove(in.whole("budget"));
        out.real("value", balancer->value());
        out.real("bound", proof.bound);
        out.real("revenue", proof.revenue);
        out.reals("resource_price", proof.prices);
        out.reals("state_revenue", proof.revenue_in_state);
    }

    void multipliers(const Arguments&, Results& out) { out.reals("price", balancer->average); }

    void fractional(const Arguments& in, Results& out) {
        Layout layout = balancer->routing.layout;
        for (int demand = 0; demand < rules.demands() && in.whole("in_whole_units"); ++demand) {
            round_strands(layout[demand], rules.model.demands[demand].units,
                          std::max(1.0, rules.grain[demand]));
        }
        write_plan(out, layout);
        out.reals("level", balancer->prices.level);
    }

private:
    Rules rules;
    PathSearch search;
    Cuts cuts;
    std::unique_ptr<Balancer> balancer;

    void write_plan(Results& out, const Layout& layout) const {
        Routing routing(rules);
        for (int demand = 0; demand < rules.demands(); ++demand) {
            for (const Strand& strand : layout[demand]) routing.carry(demand, strand, 1);
        }
        Reals needs;
        for (int resource = 0; resource < rules.model.resources(); ++resource) {
            needs.push_back(routing.peak(resource));
        }
        out.reals("need", needs);
        write_layout(out, rules, layout);
    }
};

}  // namespace states
