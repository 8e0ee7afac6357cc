-- { users { eldersCount } posts(where: { score: { gt: 1 } }) { score } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',',
    '[' || array_to_string(array(
      select coalesce((+ (select count(*) from "public"."users" t3 where (t3."age" > p2.c1) and t3."deleted_at" is null))::text, 'null')
      from (select t1."id" as c0, t1."age" as c1 from "public"."users" t1 where t1."deleted_at" is null order by 1 limit 100001) p2
      order by p2.c0 limit 100001),
     ',') || ']',
    '[' || array_to_string(array(
      select coalesce((+ (t4."votes" * 2 + 1))::text, 'null')
      from "public"."posts" t4
      where t4."deleted_at" is null and (t4."votes" * 2 + 1) > $1::bigint
      order by t4."id" limit 100001),
     ',') || ']') as v
  offset 0) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         coalesce((select count(*) from `users` t3 where (t3.`age` > p2.c1) and t3.`deleted_at` is null), 'null')),
        ',')
       order by p2.c0 separator ''),
      ''),
     count(*), ']')
   from (select t1.`id` as c0, t1.`age` as c1 from `users` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2),
  ',',
  (select concat(
     '[',
     coalesce(group_concat(
       concat(concat(cast('' as char(16777216) character set utf8mb4), coalesce((p5.c1 * 2 + 1), 'null')), ',') order by p5.c0 separator ''
      ), ''),
     count(*), ']')
   from (
     select t4.`id` as c0, t4.`votes` as c1
     from `posts` t4
     where t4.`deleted_at` is null and (t4.`votes` * 2 + 1) > cast(? as signed)
     order by t4.`id` limit 100001) p5)) as v;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         coalesce((select count(*) from `users` t3 where (t3.`age` > p2.c1) and t3.`deleted_at` is null), 'null')),
        ',')
       order by p2.c0 separator ''),
      ''),
     count(*), ']')
   from (select t1.`id` as c0, t1.`age` as c1 from `users` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2),
  ',',
  (select concat(
     '[',
     coalesce(group_concat(
       concat(concat(cast('' as char(16777216) character set utf8mb4), coalesce((p5.c1 * 2 + 1), 'null')), ',') order by p5.c0 separator ''
      ), ''),
     count(*), ']')
   from (
     select t4.`id` as c0, t4.`votes` as c1
     from `posts` t4
     where t4.`deleted_at` is null and (t4.`votes` * 2 + 1) > cast(? as signed)
     order by t4.`id` limit 100001) p5)) as v;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',',
    (select '[' || coalesce(group_concat(json_quote((
          select count(*) from "users" t3
          where (random() & 255 or joinery_tick (t3."id")) and (t3."age" > p2.c1) and t3."deleted_at" is null)),
        ','
        order by p2.c0),
       '') || ']'
     from (
       select t1."id" as c0, t1."age" as c1
       from "users" t1
       where (random() & 255 or joinery_tick (t1."id")) and t1."deleted_at" is null
       order by t1."id" limit 100001) p2),
    (
     select '[' || coalesce(group_concat(json_quote((p5.c1 * 2 + 1)), ',' order by p5.c0), '') || ']'
     from (
       select t4."id" as c0, t4."votes" as c1
       from "posts" t4
       where (random() & 255 or joinery_tick (t4."id")) and t4."deleted_at" is null and (t4."votes" * 2 + 1) > cast(? as integer)
       order by t4."id" limit 100001) p5)) as v
  limit -1 offset 0) r;
