//! Makes a solution struct serialisable if this crate's feature `serde` is on, which the macro cannot see.

#[cfg(feature = "serde")]
pub use serde;

#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __cp_storable {
    ($name:ident { $($field:ident: $type:ty,)* }) => {
        #[allow(dead_code, non_snake_case, unused_qualifications)]
        const _: () = {
            use $crate::__private::serde as __cp_serde;

            type __CpSolution = $name;

            #[derive(__cp_serde::Serialize, __cp_serde::Deserialize)]
            #[serde(crate = "__cp_serde", remote = "__CpSolution", rename = "Solution")]
            struct __CpStored { $($field: $type,)* }

            impl __cp_serde::Serialize for __CpSolution {
                fn serialize<S: __cp_serde::Serializer>(&self, __cp_to: S) -> ::core::result::Result<S::Ok, S::Error> {
                    __CpStored::serialize(self, __cp_to)
                }
            }

            impl<'de> __cp_serde::Deserialize<'de> for __CpSolution {
                fn deserialize<D: __cp_serde::Deserializer<'de>>(__cp_from: D) -> ::core::result::Result<Self, D::Error> {
                    __CpStored::deserialize(__cp_from)
                }
            }
        };
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __cp_storable {
    ($($solution:tt)*) => {};
}

pub use __cp_storable as storable;
