//! Packs items into as few bins as possible.

use std::error::Error;

use cp::prelude::*;

const CAPACITY: u32 = 100;
/// The largest first, which lets the model tell the bins apart soonest.
const SIZES: [u32; 18] = [49, 47, 45, 44, 41, 38, 35, 33, 31, 30, 29, 28, 27, 26, 25, 25, 24, 23];

model! {
    fn pack(sizes: &[u32], capacity: u32) -> Packing {
        let n = sizes.len();
        var bin: [0..n; n];
        var used: 0..=n;

        bin_packing(&bin, sizes, (0..n).map(|b| if b < used { capacity } else { 0 }));
        #[label("bins are opened in order")]
        value_precede_chain(0..n, &bin);
        minimize used;
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let best = pack(&SIZES, CAPACITY)?.solve().into_solution().ok_or("an item is larger than a bin")?;
    for bin in 0..best.used {
        let inside: Vec<u32> =
            SIZES.into_iter().zip(&best.bin).filter(|item| *item.1 == bin).map(|item| item.0).collect();
        println!("bin {bin}: {inside:?}, {} of {CAPACITY}", inside.iter().sum::<u32>());
    }
    Ok(())
}

#[test]
fn six_bins_are_filled_exactly() {
    let best = pack(&SIZES, CAPACITY).unwrap().solve().into_solution().unwrap();
    assert_eq!(best.used, 6);
    for bin in 0..6 {
        assert_eq!(SIZES.iter().zip(&best.bin).filter(|item| *item.1 == bin).map(|item| item.0).sum::<u32>(), CAPACITY);
    }
}
