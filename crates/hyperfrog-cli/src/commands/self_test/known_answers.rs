//! One known answer for each KEM: the zero seed at threshold 0, with coins 0, 1, 2 and so on.

use anyhow::{Result, ensure};
use hyperfrog::{Backend, Engine, Miner, compact, hybrid, paper};

macro_rules! check {
    ($suite:ident, $engine:expr, $expected:literal) => {{
        let miner = Miner::formal().with_min_cycle_rank(0).with_budget(None);
        let (key, _) = $suite::SecretKey::generate_deterministic(&[0; 32], &miner, $engine)?;
        let coins = std::array::from_fn(|i| i as u8);
        let (ciphertext, sent) = key.public_key().encapsulate_deterministic(&coins, $engine);
        ensure!(
            hex::encode(sent.as_bytes()) == $expected
                && key.decapsulate(&ciphertext, $engine) == sent,
            "the {} KEM gives a wrong key on the {} back end",
            stringify!($suite),
            $engine.backend()
        );
    }};
}

/// Checks every back end, and says which those were.
pub(super) fn check(engine: Engine) -> Result<String> {
    let mut names = Vec::new();
    for backend in Backend::available() {
        let engine = engine.with_backend(backend)?;
        check!(paper, engine, "c3e57c272e8570c3f826c908001acb3ef88d47f60083b4eb8dfe1a55e1e9a57c");
        check!(compact, engine, "5bb95879b94552f0f4185efb26c2ab4e4b32d4e034bafcafb4c3bef1280928e7");
        check!(hybrid, engine, "8d94a4073021284c1ed0a940cd22f3812f10c083eab1e2a6e8d8346394bfb213");
        names.push(backend.to_string());
    }
    Ok(format!("three KEMs on {}", names.join(", ")))
}
