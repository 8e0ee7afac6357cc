-- { categoriesTree(order: DEPTH_FIRST, maxDepth: 3) { edges { depth node { name } } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',', coalesce((+ categories_reached_1.depth)::text, 'null'), coalesce(to_json(categories_6."name"::text)::text, 'null'),
    coalesce((+ categories_6."id")::text, 'null'), coalesce((+ categories_6."parent_id")::text, 'null')) as v
  from (with recursive categories_walk_4 (id, depth) as (
      select categories_2."id", interval '0'
      from "public"."categories" categories_2
      where
       categories_2."deleted_at" is null
       and (
        categories_2."parent_id" is null
        or (
         categories_2."parent_id" = $1::bigint
         and not exists (select 1 from "public"."categories" categories_3 where categories_3."id" = $2::bigint)))
      union
      select categories_5."id", categories_walk_4.depth + interval '1 day -24 hours'
      from
       categories_walk_4
       cross join lateral (
        select categories_5."parent_id", categories_5."deleted_at", categories_5."id"
        from "public"."categories" categories_5
        where categories_5."parent_id" between categories_walk_4.id and categories_walk_4.id offset 0) categories_5
      where date_part('day', categories_walk_4.depth)::integer < 3 and categories_5."deleted_at" is null)
    select categories_walk_4.id, date_part('day', categories_walk_4.depth)::integer as depth
    from categories_walk_4) categories_reached_1
   cross join lateral (
    select categories_6."id", categories_6."deleted_at", categories_6."name", categories_6."parent_id"
    from "public"."categories" categories_6
    where categories_6."id" = categories_reached_1.id offset 0) categories_6
  where categories_6."deleted_at" is null
  order by categories_6."id" offset 0) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4), coalesce(categories_reached_1.depth, 'null'), ',',
  if(categories_6.`name` is null, 'null', json_quote(convert(categories_6.`name` using utf8mb4))), ',', coalesce(categories_6.`id`, 'null'),
  ',', coalesce(categories_6.`parent_id`, 'null')) as v
from (with recursive categories_walk_4 (id, high, low) as (
    select categories_2.`id`, cast('' as char(3) character set ascii), cast('' as char(3) character set ascii)
    from `categories` categories_2
    where if(
      charset(categories_2.`parent_id`) = 'binary', 1,
      (18446744073709551615 + length(concat('joinery_raise:retyped', charset(categories_2.`parent_id`)))))
     and categories_2.`deleted_at` is null
     and (
      categories_2.`parent_id` is null
      or (
       categories_2.`parent_id` = cast(? as signed)
       and not exists (
        select 1
        from `categories` categories_3
        where if(
          charset(categories_3.`id`) = 'binary', 1,
          (18446744073709551615 + length(concat('joinery_raise:retyped', charset(categories_3.`id`)))))
         and categories_3.`id` = cast(? as signed))))
    union
    select
     categories_5.`id`, case when length(categories_walk_4.low) = 2 then concat(categories_walk_4.high, ' ') else categories_walk_4.high
     end, case when length(categories_walk_4.low) = 2 then '' else concat(categories_walk_4.low, ' ') end
    from categories_walk_4 straight_join `categories` categories_5
    where
     (length(categories_walk_4.high) * 3 + length(categories_walk_4.low)) < 3 and categories_5.`parent_id` = categories_walk_4.id
     and categories_5.`deleted_at` is null)
  select categories_walk_4.id, (length(categories_walk_4.high) * 3 + length(categories_walk_4.low)) as depth
  from categories_walk_4 limit 18446744073709551615) categories_reached_1
 straight_join `categories` categories_6
where categories_6.`id` = categories_reached_1.id and categories_6.`deleted_at` is null
order by categories_6.`id`;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4), coalesce(categories_reached_1.depth, 'null'), ',',
  if (categories_6.`name` is null, 'null', json_quote(convert (categories_6.`name` using utf8mb4))), ',',
  coalesce(categories_6.`id`, 'null'), ',', coalesce(categories_6.`parent_id`, 'null')) as v
from (with recursive categories_walk_4 (id, high, low) as (
    select categories_2.`id`, cast('' as char(3) character set ascii), cast('' as char(3) character set ascii)
    from `categories` categories_2
    where if (
      charset (categories_2.`parent_id`) = 'binary', 1,
      (18446744073709551615 + length(concat('joinery_raise:retyped', charset (categories_2.`parent_id`)))))
     and categories_2.`deleted_at` is null
     and (
      categories_2.`parent_id` is null
      or (
       categories_2.`parent_id` = cast(? as signed)
       and not exists (
        select 1
        from `categories` categories_3
        where if (
          charset (categories_3.`id`) = 'binary', 1,
          (18446744073709551615 + length(concat('joinery_raise:retyped', charset (categories_3.`id`)))))
         and categories_3.`id` = cast(? as signed))))
    union
    select
     categories_5.`id`, case when length(categories_walk_4.low) = 2 then concat(categories_walk_4.high, ' ') else categories_walk_4.high
     end, case when length(categories_walk_4.low) = 2 then '' else concat(categories_walk_4.low, ' ') end
    from categories_walk_4 straight_join `categories` categories_5
    where
     (length(categories_walk_4.high) * 3 + length(categories_walk_4.low)) < 3 and categories_5.`parent_id` = categories_walk_4.id
     and categories_5.`deleted_at` is null)
  select categories_walk_4.id, (length(categories_walk_4.high) * 3 + length(categories_walk_4.low)) as depth
  from categories_walk_4) categories_reached_1
 straight_join `categories` categories_6
where categories_6.`id` = categories_reached_1.id and categories_6.`deleted_at` is null
order by categories_6.`id`;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',', json_quote(categories_reached_1.depth), json_quote(cast(categories_6."name" as text)), json_quote(cast(categories_6."id" as text)),
    json_quote(cast(categories_6."parent_id" as text))) as v
  from (with recursive categories_walk_4 (id, high, low) as (
      select categories_2."id", '' collate rtrim, '' collate rtrim
      from "categories" categories_2
      where
       (random() & 255 or joinery_tick (categories_2."id")) and categories_2."deleted_at" is null
       and (
        categories_2."parent_id" is null
        or (
         categories_2."parent_id" = cast(? as integer)
         and not exists (
          select 1
          from "categories" categories_3
          where (random() & 255 or joinery_tick (categories_3."id")) and categories_3."id" = cast(? as integer))))
      union
      select
       categories_5."id", case when length(categories_walk_4.low) = 2 then categories_walk_4.high || ' ' else categories_walk_4.high end,
       case when length(categories_walk_4.low) = 2 then '' else categories_walk_4.low || ' ' end
      from categories_walk_4 cross join "categories" categories_5
      where
       (length(categories_walk_4.high) * 3 + length(categories_walk_4.low)) < 3 and categories_5."parent_id" = categories_walk_4.id
       and (random() & 255 or joinery_tick (categories_5."id")) and categories_5."deleted_at" is null)
    select categories_walk_4.id, (length(categories_walk_4.high) * 3 + length(categories_walk_4.low)) as depth
    from categories_walk_4) categories_reached_1
   cross join "categories" categories_6
  where categories_6."id" = categories_reached_1.id and categories_6."deleted_at" is null
  order by categories_6."id" limit -1 offset 0) r;
