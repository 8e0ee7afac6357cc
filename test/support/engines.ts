/** MariaDB shares its driver, its quoting and most of its types with MySQL. */
export const familyOf = (engine) => (engine === 'mariadb' ? 'mysql' : engine)
