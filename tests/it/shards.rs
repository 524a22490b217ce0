//! A run gives the same results however it is split up.

use crate::support::Sandbox;

const CHECK: &str = "check Mult.java --operators AORB,ROR,ODL --format json";

/// Holds `0.json` to `2.json`.
fn sharded() -> Sandbox {
    let sandbox = Sandbox::with_mult();
    for k in 0..3 {
        let shard = sandbox.eqmut(&format!("{CHECK} --shard {k}/3")).ok();
        sandbox.write(&format!("{k}.json"), shard.stdout);
    }
    sandbox
}

#[test]
fn three_merged_shards_are_the_bytes_of_a_whole_run_on_any_number_of_jobs() {
    let sandbox = sharded();
    let merged = sandbox.eqmut("merge 2.json 0.json 1.json --format json").ok().stdout;
    for jobs in [1, 4] {
        assert_eq!(merged, sandbox.eqmut(&format!("{CHECK} --jobs {jobs}")).ok().stdout);
    }
    assert_eq!(sandbox.eqmut("merge 0.json 1.json 2.json --fail-on killable").status, Some(1));
}

#[test]
fn merge_refuses_what_is_not_one_whole_run() {
    let sandbox = sharded();
    let other = |name: &str, flags: &str| {
        sandbox.write(name, sandbox.eqmut(&format!("{CHECK} {flags}")).ok().stdout);
    };
    other("seed.json", "--shard 2/3 --seed 9");
    other("half.json", "--shard 1/2");
    sandbox.write("Mult.java", sandbox.read("Mult.java").replace("res = 0", "res = 1"));
    other("source.json", "--shard 2/3");
    let mut short: serde_json::Value = sandbox.read("2.json").parse().unwrap();
    sandbox.write("torn.json", &short.to_string()[..100]);
    short["results"].as_array_mut().unwrap().pop();
    sandbox.write("short.json", short.to_string());
    for (last, message) in [
        ("", "shard 2/3 is missing"),
        ("1.json", "shard 1/3 is repeated"),
        ("seed.json", "different runs"),
        ("source.json", "different runs"),
        ("half.json", "one of 3 shards"),
        ("short.json", "short.json does not hold"),
        ("torn.json", "torn.json: not eqmut's JSON"),
        ("absent.json", "absent.json"),
    ] {
        sandbox.eqmut(&format!("merge 0.json 1.json {last}")).fails(2, &[message]);
    }
}
