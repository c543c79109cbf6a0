//! The systems of the benchmark have their known roots, all proved, in no more than twice the boxes of a peer.

#[path = "../benches/systems/systems.rs"]
mod systems;

#[test]
fn each_system_has_its_roots() {
    for system in systems::SYSTEMS {
        let tally = (system.solve)().unwrap();
        assert_eq!((tally.proved, tally.unproved), (system.roots, 0), "{}", system.name);
        assert!(tally.boxes <= 2 * system.peer_boxes, "{}: {tally:?}", system.name);
    }
}
