//! CSPLib 1: order cars so that no station for an option is overloaded.

use cp::prelude::*;

#[derive(Clone, Copy, PartialEq)]
enum Extra {
    Radio,
    Sunroof,
    Cooling,
    Leather,
    Towbar,
}

struct Station {
    fits: Extra,
    at_most: usize,
    out_of: usize,
}

struct Class {
    demand: u32,
    extras: Vec<Extra>,
}

impl Class {
    fn needs(&self, extra: Extra) -> bool {
        self.extras.contains(&extra)
    }
}

model! {
    fn sequence(classes: &[Class], stations: &[Station]) -> Line {
        let cars: u32 = classes.iter().map(|class| class.demand).sum();
        var slot: [0..classes.len(); cars];
        for (id, class) in classes.iter().enumerate() {
            slot.iter().filter(|&&car| car == id).count() == class.demand;
        }
        for station in stations {
            let needs: Vec<_> = classes.iter().map(|class| class.needs(station.fits)).collect();
            for window in slot.windows(station.out_of) {
                count(window.iter().map(|&car| needs[car])) <= station.at_most;
            }
        }
    }
}

#[test]
fn the_ten_car_instance_has_six_sequences() {
    use Extra::*;
    let stations = [(Radio, 1, 2), (Sunroof, 2, 3), (Cooling, 1, 3), (Leather, 2, 5), (Towbar, 1, 5)]
        .map(|(fits, at_most, out_of)| Station { fits, at_most, out_of });
    let classes = [
        (1, vec![Radio, Cooling, Leather]),
        (1, vec![Leather]),
        (2, vec![Sunroof, Towbar]),
        (2, vec![Sunroof, Leather]),
        (2, vec![Radio, Cooling]),
        (2, vec![Radio, Sunroof]),
    ]
    .map(|(demand, extras)| Class { demand, extras });
    let lines = crate::solutions(&sequence(&classes, &stations).unwrap(), |line| line.slot);
    assert_eq!(lines.len(), 6);
    assert_eq!(lines[0], [0, 1, 5, 2, 4, 3, 3, 4, 2, 5]);
}
